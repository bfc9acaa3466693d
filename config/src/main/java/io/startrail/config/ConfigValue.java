package io.startrail.config;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;

/**
 * A JSON value in a config. An object keeps its members in the order of the file, repeated keys
 * included, so that a reader can point the operator to a mistake. A key that is missing gives the
 * same as {@code null}, so lookups can be chained: {@code config.get("Routing").get("Type")}.
 */
public final class ConfigValue {
  public static final ConfigValue ABSENT = scalar(Kind.NULL, "null");

  public enum Kind {
    OBJECT,
    LIST,
    STRING,
    NUMBER,
    BOOLEAN,
    NULL
  }

  /** A key of an object, with its line in the file and its value. */
  public record Member(String key, int line, ConfigValue value) {}

  private final Kind kind;
  private final String text;
  private final List<Member> members;
  private final List<ConfigValue> items;

  private ConfigValue(Kind kind, String text, List<Member> members, List<ConfigValue> items) {
    this.kind = kind;
    this.text = text;
    this.members = members;
    this.items = items;
  }

  static ConfigValue scalar(Kind kind, String text) {
    return new ConfigValue(kind, text, List.of(), List.of());
  }

  static ConfigValue object(List<Member> members) {
    return new ConfigValue(Kind.OBJECT, "", List.copyOf(members), List.of());
  }

  static ConfigValue list(List<ConfigValue> items) {
    return new ConfigValue(Kind.LIST, "", List.of(), List.copyOf(items));
  }

  public static ConfigValue ofText(String text) {
    return scalar(Kind.STRING, text);
  }

  public static ConfigValue ofSwitch(boolean on) {
    return scalar(Kind.BOOLEAN, String.valueOf(on));
  }

  public static ConfigValue ofTexts(List<String> texts) {
    return list(texts.stream().map(ConfigValue::ofText).toList());
  }

  /** A copy of this object in which the dotted path has that value. */
  public ConfigValue with(String path, ConfigValue value) {
    String[] keys = path.split("\\.", 2);
    List<Member> changed = new ArrayList<>(members);
    changed.removeIf(member -> member.key.equalsIgnoreCase(keys[0]));
    changed.add(
        new Member(keys[0], 0, keys.length == 1 ? value : get(keys[0]).with(keys[1], value)));
    return object(changed);
  }

  public Kind kind() {
    return kind;
  }

  /** As in Kubo, {@code null} means the same as leaving the key out. */
  public boolean isAbsent() {
    return kind == Kind.NULL;
  }

  public boolean isObject() {
    return kind == Kind.OBJECT;
  }

  public boolean isList() {
    return kind == Kind.LIST;
  }

  public boolean isString() {
    return kind == Kind.STRING;
  }

  public boolean isScalar() {
    return !isObject() && !isList();
  }

  /**
   * A scalar as it was written, without quotes. It is empty for an object or a list, where a
   * misplaced bracket may have put the node's private key.
   */
  public String text() {
    return text;
  }

  /** Empty unless this is an object. */
  public List<Member> members() {
    return members;
  }

  /** Empty unless this is a list. */
  public List<ConfigValue> items() {
    return items;
  }

  /** As in Kubo, the key matches in any letter case, and the last match counts. */
  public ConfigValue get(String key) {
    return last(key::equalsIgnoreCase);
  }

  public ConfigValue getCaseSensitive(String key) {
    return last(key::equals);
  }

  /** The whole value on one line. Never put it in a message: see {@link #text}. */
  public String toJson() {
    if (isScalar()) {
      return isString() ? quoted(text) : text;
    }
    // Loops, as a value may be nested a thousand deep and streams would overflow the stack.
    StringJoiner parts =
        isObject() ? new StringJoiner(",", "{", "}") : new StringJoiner(",", "[", "]");
    for (Member member : members) {
      parts.add(quoted(member.key) + ":" + member.value.toJson());
    }
    for (ConfigValue item : items) {
      parts.add(item.toJson());
    }
    return parts.toString();
  }

  private ConfigValue last(Predicate<String> keyMatches) {
    return members.stream()
        .filter(member -> keyMatches.test(member.key))
        .map(Member::value)
        .reduce(ABSENT, (earlier, later) -> later);
  }

  private static String quoted(String text) {
    return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }
}
