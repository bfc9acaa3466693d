package io.startrail.cache.settings;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.startrail.cache.text.Messages;
import io.startrail.cache.text.Problems;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One pass over a config's JSON, from just after its opening brace to its closing one. */
final class ConfigReader {
  private static final String SECTION = "Startrail";
  private static final int MAX_PROBLEMS = 20;

  private final JsonParser json;
  private final Problems problems = new Problems("config problems", MAX_PROBLEMS);
  private final Set<String> seen = new HashSet<>();
  private Settings settings = Settings.DEFAULTS;
  private @Nullable String datastoreMax;
  private int nestedSectionLine;

  ConfigReader(JsonParser json) {
    this.json = json;
  }

  ConfigFile.Result read() throws IOException {
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String name = json.currentName().strip();
      int line = line();
      json.nextToken();
      if (name.equalsIgnoreCase(SECTION)) {
        readGroup("");
      } else {
        if (Keys.resembles(name, SECTION)) {
          problems.add(
              "config line " + line + ": unknown section; did you mean \"" + SECTION + "\"?");
        } else if (name.regionMatches(true, 0, SECTION + ".", 0, SECTION.length() + 1)) {
          problems.add(
              "config line " + line + ": options go inside a \"" + SECTION + "\": {...} section");
        }
        skipForeign(name.equalsIgnoreCase("Datastore"));
      }
    }
    if (nestedSectionLine > 0 && !seen.contains("")) {
      problems.add(
          "config line "
              + nestedSectionLine
              + ": \"Startrail\" is inside another section; move it to the top level");
    }
    fallBackToDatastore();
    return new ConfigFile.Result(settings, problems.toList());
  }

  private void skipForeign(boolean isDatastore) throws IOException {
    int depth = json.currentToken().isStructStart() ? 1 : 0;
    while (depth > 0) {
      JsonToken token = json.nextToken();
      String name = json.currentName();
      if (token == JsonToken.START_OBJECT && SECTION.equalsIgnoreCase(name)) {
        nestedSectionLine = line();
      }
      if (isDatastore && depth == 1 && token.isScalarValue() && token != JsonToken.VALUE_NULL) {
        datastoreMax = "StorageMax".equalsIgnoreCase(name) ? json.getText() : datastoreMax;
      }
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
    }
  }

  private void fallBackToDatastore() {
    if (datastoreMax == null || datastoreMax.isBlank() || settings.isSet(Options.STORAGE_MAX)) {
      return;
    }
    try {
      settings = settings.with(Options.STORAGE_MAX, datastoreMax);
    } catch (IllegalArgumentException e) {
      problems.add(
          "Datastore.StorageMax, which stands in for Startrail.StorageMax, has a bad value; "
              + e.getMessage());
    }
  }

  /** The group "" is the section itself. */
  private void readGroup(String group) throws IOException {
    if (isRepeatedOrNull(group)) {
      return;
    }
    if (json.currentToken() != JsonToken.START_OBJECT) {
      refuse(group, shown(), "an object with the keys " + Keys.listIn(group));
      return;
    }
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String name = json.currentName().strip();
      String path = group.isEmpty() ? name : group + "." + name;
      json.nextToken();
      Option<?> option = Keys.option(path);
      String inner = Keys.group(path);
      if (option != null) {
        readOption(option);
      } else if (inner != null) {
        readGroup(inner);
      } else {
        // The value stays unread: a misplaced brace can put the node's identity in here.
        problems.add(
            fullName(group)
                + " has no key "
                + Messages.quote(name)
                + "; "
                + Keys.advice(group, name));
        json.skipChildren();
      }
    }
  }

  private void readOption(Option<?> option) throws IOException {
    if (isRepeatedOrNull(option.key())) {
      return;
    }
    Syntax.Shape shape = option.syntax().shape();
    if (shape == Syntax.Shape.JSON && json.currentToken().isStructStart()) {
      // Not quoted: a misplaced bracket can put the node's identity in here.
      set(option, structure(), "is not valid");
      return;
    }
    boolean isList = json.currentToken() == JsonToken.START_ARRAY && shape == Syntax.Shape.LIST;
    String text =
        isList ? joinedItems() : json.currentToken().isScalarValue() ? json.getText() : null;
    if (text == null) {
      refuse(option.key(), isList ? "a nested list" : shown(), option.syntax().allowed());
    } else {
      set(option, text, "is " + Messages.quote(text));
    }
  }

  private void set(Option<?> option, String text, String complaint) {
    try {
      settings = settings.with(option, text);
    } catch (IllegalArgumentException e) {
      problems.add(fullName(option.key()) + " " + complaint + "; " + e.getMessage());
    }
  }

  private String structure() throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator copy = ConfigFile.JSON.createGenerator(text)) {
      copy.copyCurrentStructure(json);
    }
    return text.toString();
  }

  /** Null if an item is itself a list or an object. */
  private @Nullable String joinedItems() throws IOException {
    List<String> items = new ArrayList<>();
    boolean flat = true;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      flat &= json.currentToken().isScalarValue();
      items.add(json.getText());
      json.skipChildren();
    }
    return flat ? String.join(", ", items) : null;
  }

  // As in Kubo, null asks for the default.
  private boolean isRepeatedOrNull(String key) throws IOException {
    if (!seen.add(key)) {
      problems.add(fullName(key) + " is given twice; remove one (config line " + line() + ")");
      json.skipChildren();
      return true;
    }
    return json.currentToken() == JsonToken.VALUE_NULL;
  }

  private String shown() throws IOException {
    return switch (json.currentToken()) {
      case START_ARRAY -> "a list";
      case START_OBJECT -> "an object";
      default -> Messages.quote(json.getText());
    };
  }

  private void refuse(String key, String value, String allowed) throws IOException {
    problems.add(fullName(key) + " is " + value + "; allowed: " + allowed);
    json.skipChildren();
  }

  private int line() {
    return json.currentTokenLocation().getLineNr();
  }

  private static String fullName(String key) {
    return key.isEmpty() ? SECTION : SECTION + "." + key;
  }
}
