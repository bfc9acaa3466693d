package io.startrail.cache.settings;

/** What counts towards a key's popularity: each distinct peer once, or every request. */
public enum Counting {
  PEERS,
  REQUESTS
}
