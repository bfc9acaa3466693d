package io.startrail.config;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.startrail.config.ConfigValue.Kind;
import io.startrail.config.ConfigValue.Member;
import io.startrail.config.InvalidConfigException.Fault;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a repo's {@code config} into a {@link ConfigValue}. The file holds the node's private key,
 * so the JSON parser's own messages, which quote the text, are never passed on.
 */
public final class ConfigFile {
  public static final int MAX_MEBIBYTES = 4;

  /** Far more than a real config has. It bounds what the tree takes of the host's heap. */
  private static final int MAX_VALUES = 100_000;

  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  private final JsonParser json;
  private int values;

  private ConfigFile(JsonParser json) {
    this.json = json;
  }

  public static Path in(Path repo) {
    return repo.resolve("config");
  }

  /** A missing file throws {@link java.nio.file.NoSuchFileException}. */
  public static ConfigValue read(Path repo) throws IOException, InvalidConfigException {
    return parse(TextFiles.open(in(repo), MAX_MEBIBYTES));
  }

  /** Throws {@link IOException} if the bytes are not text. */
  public static ConfigValue parse(byte[] file) throws IOException, InvalidConfigException {
    return parse(TextFiles.decode(new ByteArrayInputStream(file)));
  }

  private static ConfigValue parse(Reader reader) throws IOException, InvalidConfigException {
    try (reader) {
      StringWriter text = new StringWriter();
      reader.transferTo(text);
      return parse(text.toString());
    }
  }

  public static ConfigValue parse(String text) throws InvalidConfigException {
    String start = text.stripLeading();
    if (start.isEmpty()) {
      throw new InvalidConfigException(
          Fault.EMPTY, 0, "config is empty; the least it can hold is {}");
    }
    if (start.startsWith("```")) {
      throw new InvalidConfigException(
          Fault.NOT_JSON, 1, "config starts with a Markdown code fence; remove the ``` lines");
    }
    return parse(text, true);
  }

  /** Reads a part of a config, such as {@link ConfigValue#toJson} gives, which may be a list. */
  public static ConfigValue parsePart(String text) throws InvalidConfigException {
    return parse(text, false);
  }

  private static ConfigValue parse(String text, boolean mustBeObject)
      throws InvalidConfigException {
    try (JsonParser json = JSON.createParser(text)) {
      JsonToken first = json.nextToken();
      if (first == null || (mustBeObject && first != JsonToken.START_OBJECT)) {
        throw new InvalidConfigException(
            Fault.NOT_AN_OBJECT, 0, "config is not a JSON object; the least it can hold is {}");
      }
      ConfigValue root = new ConfigFile(json).readValue();
      if (!text.substring((int) json.currentLocation().getCharOffset()).isBlank()) {
        int line = json.currentTokenLocation().getLineNr();
        throw new InvalidConfigException(
            Fault.NOT_JSON,
            line,
            "config line "
                + line
                + ": text follows the brace that closes the config; is there one } too many?");
      }
      return root;
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw new InvalidConfigException(
          Fault.NOT_JSON, at == null ? 0 : at.getLineNr(), JsonErrors.describe(e, text));
    } catch (IOException e) {
      throw new UncheckedIOException("reading a string cannot fail", e);
    }
  }

  /** Reads the value whose first token the parser stands on. */
  private ConfigValue readValue() throws IOException, InvalidConfigException {
    if (++values > MAX_VALUES) {
      throw new InvalidConfigException(
          Fault.NOT_JSON, 0, "config has more than " + MAX_VALUES + " values");
    }
    return switch (json.currentToken()) {
      case START_OBJECT -> readObject();
      case START_ARRAY -> readList();
      case VALUE_STRING -> ConfigValue.scalar(Kind.STRING, json.getText());
      case VALUE_TRUE, VALUE_FALSE -> ConfigValue.scalar(Kind.BOOLEAN, json.getText());
      case VALUE_NULL -> ConfigValue.ABSENT;
      default -> ConfigValue.scalar(Kind.NUMBER, json.getText());
    };
  }

  private ConfigValue readObject() throws IOException, InvalidConfigException {
    List<Member> members = new ArrayList<>();
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String key = json.currentName();
      int line = json.currentTokenLocation().getLineNr();
      json.nextToken();
      members.add(new Member(key, line, readValue()));
    }
    return ConfigValue.object(members);
  }

  private ConfigValue readList() throws IOException, InvalidConfigException {
    List<ConfigValue> items = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      items.add(readValue());
    }
    return ConfigValue.list(items);
  }
}
