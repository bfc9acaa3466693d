package io.startrail.cache.settings;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.startrail.cache.text.Messages;
import io.startrail.cache.text.TextFiles;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;

/**
 * Reads the settings from a repo's {@code config}. That file holds the node's private key, so no
 * problem quotes text from outside our section, and the JSON parser's messages are never passed on.
 */
public final class ConfigFile {
  static final int MAX_MEBIBYTES = 4;

  static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  /** Any problem makes the config bad. The settings then hold the values that were good. */
  public record Result(Settings settings, List<String> problems, Reading reading) {
    public Result(Settings settings, List<String> problems) {
      this(settings, problems, Reading.PARSED);
    }
  }

  /** How far the reading of the file got. */
  public enum Reading {
    /** The error, such as too many open files, may pass without the file changing. */
    UNREADABLE,
    NOT_JSON,
    PARSED
  }

  private ConfigFile() {}

  /** A missing file or section gives the defaults. Never throws. */
  public static Result read(Path repo) {
    try (Reader reader = TextFiles.open(repo.resolve("config"), MAX_MEBIBYTES)) {
      StringWriter text = new StringWriter();
      reader.transferTo(text);
      return parse(text.toString());
    } catch (NoSuchFileException e) {
      return new Result(Settings.DEFAULTS, List.of());
    } catch (IOException e) {
      return new Result(
          Settings.DEFAULTS,
          List.of("config cannot be read: " + Messages.cause(e)),
          Reading.UNREADABLE);
    }
  }

  static Result parse(String text) {
    if (text.stripLeading().startsWith("```")) {
      return refuse("config starts with a Markdown code fence; remove the ``` lines");
    }
    try (JsonParser json = JSON.createParser(text)) {
      JsonToken first = json.nextToken();
      if (first != JsonToken.START_OBJECT) {
        return refuse(
            (first == null ? "config is empty" : "config is not a JSON object")
                + "; the least it can hold is {}");
      }
      Result result = new ConfigReader(json).read();
      return text.substring((int) json.currentLocation().getCharOffset()).isBlank()
          ? result
          : refuse(
              "config line "
                  + json.currentTokenLocation().getLineNr()
                  + ": text follows the brace that closes the config; is there one } too many?");
    } catch (JsonProcessingException e) {
      // With a quote or a brace astray, what looked like our section may not be: report only this.
      return refuse(JsonErrors.describe(e, text));
    } catch (IOException e) {
      throw new UncheckedIOException("reading a string cannot fail", e);
    }
  }

  private static Result refuse(String problem) {
    return new Result(Settings.DEFAULTS, List.of(problem), Reading.NOT_JSON);
  }
}
