package io.startrail.cache.settings;

public enum PolicyName {
  WINDOW,
  SHARE,
  ADAPTIVE
}
