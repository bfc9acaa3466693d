package io.startrail.cache.usage;

/** The way by which a reader was served. */
public enum Protocol {
  BITSWAP,
  HTTP
}
