package io.startrail.cache.settings;

import java.util.function.Function;

/** One setting, declared once. Its key is a dotted path below {@code Startrail}. */
public final class Option<T> {
  /** The default's text where it depends on other settings or on the machine. */
  static final String AUTO = "auto";

  private final String key;
  private final String defaultText;
  private final Syntax<T> syntax;
  private final Function<Settings, T> fallback;

  private Option(String key, String defaultText, Syntax<T> syntax, Function<Settings, T> fallback) {
    this.key = key;
    this.defaultText = defaultText;
    this.syntax = syntax;
    this.fallback = fallback;
  }

  static <T> Option<T> withDefault(String key, String defaultText, Syntax<T> syntax) {
    T parsed = syntax.parser().parse(defaultText);
    if (parsed == null) {
      throw new IllegalArgumentException("the default of " + key + " is not allowed");
    }
    return new Option<>(key, defaultText, syntax, settings -> parsed);
  }

  static <T> Option<T> automatic(String key, Function<Settings, T> derive, Syntax<T> syntax) {
    return new Option<>(key, AUTO, syntax.allowing(AUTO + ", or " + syntax.allowed()), derive);
  }

  public String key() {
    return key;
  }

  public String defaultText() {
    return defaultText;
  }

  public boolean isAutomatic() {
    return defaultText.equals(AUTO);
  }

  public Syntax<T> syntax() {
    return syntax;
  }

  T defaultIn(Settings settings) {
    return fallback.apply(settings);
  }

  @Override
  public String toString() {
    return key;
  }
}
