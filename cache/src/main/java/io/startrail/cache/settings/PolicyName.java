package io.startrail.cache.settings;

/** The admission policies that a config can choose. docs/policies.md describes them. */
public enum PolicyName {
  WINDOW,
  SHARE,
  ADAPTIVE
}
