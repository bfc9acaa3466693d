package io.startrail.cache.port;

/** Kubo keeps two DHTs. A record in one says nothing about who can find it in the other. */
public enum Dht {
  PUBLIC,
  LAN
}
