package io.startrail.cache.settings;

/** Where demand is overheard: in DHT lookups for providers, or in Bitswap wants. */
public enum Probe {
  DHT,
  BITSWAP
}
