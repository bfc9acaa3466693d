package io.startrail.cache.settings;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A value for every option. Immutable, and swapped whole on reload. */
public final class Settings {
  public static final Settings DEFAULTS = new Settings(Map.of());

  private record Choice<T>(T value, String text) {}

  private final Map<Option<?>, Choice<?>> choices;

  private Settings(Map<Option<?>, Choice<?>> choices) {
    this.choices = choices;
  }

  /** The value in effect: "auto" is worked out. */
  @SuppressWarnings("unchecked") // Only with() adds choices, each of its option's type.
  public <T> T get(Option<T> option) {
    Choice<T> choice = (Choice<T>) choices.get(option);
    return choice == null ? option.defaultIn(this) : choice.value();
  }

  /** The value as it was written, or the default's text. */
  public String text(Option<?> option) {
    Choice<?> choice = choices.get(option);
    return choice == null ? option.defaultText() : choice.text();
  }

  public boolean isSet(Option<?> option) {
    return choices.containsKey(option);
  }

  /** Takes the value as a config would spell it. Throws IllegalArgumentException if not allowed. */
  public <T> Settings with(Option<T> option, String text) {
    Map<Option<?>, Choice<?>> changed = new HashMap<>(choices);
    if (option.isAutomatic() && text.strip().equalsIgnoreCase(Option.AUTO)) {
      changed.remove(option);
      return new Settings(changed);
    }
    T value = option.syntax().parser().parse(text.strip());
    if (value == null) {
      throw new IllegalArgumentException(option.syntax().advice().apply(text.strip()));
    }
    changed.put(option, new Choice<>(value, text.strip()));
    return new Settings(changed);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Settings that
        && Options.all().stream().allMatch(option -> agreesWith(that, option));
  }

  @Override
  public int hashCode() {
    return Options.all().stream().map(this::get).toList().hashCode();
  }

  private boolean agreesWith(Settings that, Option<?> option) {
    return get(option).equals(that.get(option))
        && (!option.isAutomatic() || isSet(option) == that.isSet(option));
  }
}
