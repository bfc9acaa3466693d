package io.startrail.cache.settings;

/** One setting, declared once. Its key is a dotted path below {@code Startrail}. */
public final class Option<T> {
  private final String key;
  private final String defaultText;
  private final Syntax<T> syntax;
  private final T defaultValue;

  Option(String key, String defaultText, Syntax<T> syntax) {
    this.key = key;
    this.defaultText = defaultText;
    this.syntax = syntax;
    T parsed = syntax.parser().parse(defaultText);
    if (parsed == null) {
      throw new IllegalArgumentException("the default of " + key + " is not allowed");
    }
    this.defaultValue = parsed;
  }

  public String key() {
    return key;
  }

  public String defaultText() {
    return defaultText;
  }

  public T defaultValue() {
    return defaultValue;
  }

  public Syntax<T> syntax() {
    return syntax;
  }

  @Override
  public String toString() {
    return key;
  }
}
