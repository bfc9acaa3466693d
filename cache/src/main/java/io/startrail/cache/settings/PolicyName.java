package io.startrail.cache.settings;

/** The admission policies that a config can choose. docs/caching.md describes them. */
public enum PolicyName {
  WINDOW,
  SHARE,
  ADAPTIVE
}
