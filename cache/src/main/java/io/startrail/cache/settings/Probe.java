package io.startrail.cache.settings;

public enum Probe {
  DHT,
  BITSWAP
}
