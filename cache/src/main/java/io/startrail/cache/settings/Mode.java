package io.startrail.cache.settings;

public enum Mode {
  CACHE,
  OBSERVE,
  OFF
}
