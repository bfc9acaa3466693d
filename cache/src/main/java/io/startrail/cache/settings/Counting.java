package io.startrail.cache.settings;

public enum Counting {
  PEERS,
  REQUESTS
}
