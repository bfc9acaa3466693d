package io.startrail.config;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A setting as a flag or a variable gives it.
 *
 * @param source what a message calls it, such as the variable's name
 * @param text without quotes around it, which Docker's files of variables leave in
 */
public record GivenValue(String source, String text) {
  /** A bracket alone is no sign of JSON, as it also starts an IPv6 address. */
  private static final Pattern JSON_START = Pattern.compile("\\{|\\[\\s*+[\"{\\]]");

  public GivenValue {
    text = text.strip().replaceFirst("(?s)^([\"'])((?:(?!\\1).)*+)\\1$", "$2").strip();
  }

  public boolean isJson() {
    return JSON_START.matcher(text).lookingAt();
  }

  /**
   * The items of a list that is written with commas or spaces between them, as JSON, or as "none".
   * Throws IllegalArgumentException, whose message is for the operator.
   */
  public List<String> items() {
    if (isJson()) {
      return jsonItems();
    }
    return text.equalsIgnoreCase("none")
        ? List.of()
        : Stream.of(text.split("[,\\s]+")).filter(item -> !item.isEmpty()).toList();
  }

  private List<String> jsonItems() {
    String allowed = "write the items with commas between them, or as a JSON list of strings";
    try {
      ConfigValue list = ConfigFile.parsePart(text);
      if (list.isList() && list.items().stream().allMatch(ConfigValue::isString)) {
        return list.items().stream().map(ConfigValue::text).toList();
      }
    } catch (InvalidConfigException e) {
      throw new IllegalArgumentException(allowed, e);
    }
    throw new IllegalArgumentException(allowed);
  }
}
