package io.startrail.cache.settings;

/**
 * Whether the agent caches, only counts demand and reports what it would fetch, or does nothing.
 */
public enum Mode {
  CACHE,
  OBSERVE,
  OFF
}
