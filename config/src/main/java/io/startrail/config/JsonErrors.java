package io.startrail.config;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;

/** Names the place and the likely cause of a syntax error, in fixed words only. */
final class JsonErrors {
  private JsonErrors() {}

  static String describe(JsonProcessingException error, String text) {
    JsonLocation at = error.getLocation();
    if (error instanceof StreamConstraintsException || at == null) {
      return "config is past the JSON limits: 1,000 levels of nesting, 1,000 digits in a number,"
          + " 50,000 characters in a key";
    }
    return "config line "
        + at.getLineNr()
        + ", column "
        + at.getColumnNr()
        + " is not valid JSON: "
        + cause(error, text, (int) Math.max(0, Math.min(at.getCharOffset(), text.length())));
  }

  private static String cause(JsonProcessingException error, String text, int offset) {
    String message = String.valueOf(error.getOriginalMessage());
    if (error instanceof JsonEOFException || message.startsWith("Unexpected end-of-input")) {
      return "the file ends early; it is cut short, or a } or a quote is missing";
    }
    if (message.startsWith("Non-standard token") || message.startsWith("Invalid numeric")) {
      return "a number is not in JSON's form: no NaN, Infinity, plus sign or leading zero";
    }
    if (message.startsWith("Unrecognized token")) {
      return "a text value needs straight double quotes, and true, false and null are lower case";
    }
    if (message.startsWith("Unrecognized character escape")) {
      return "a backslash must be doubled";
    }
    if (message.startsWith("Illegal unquoted character")) {
      return "a string holds a line break or a tab; is a closing quote missing?";
    }
    char found = offset < text.length() ? text.charAt(offset) : ' ';
    boolean afterComma = text.substring(0, offset).stripTrailing().endsWith(",");
    return switch (found) {
      case '/', '#' -> "comments are not allowed";
      case '\'', '\u2018', '\u2019', '\u201c', '\u201d' -> "quotes must be straight double quotes";
      case '}', ']' ->
          afterComma ? "a comma before a closing bracket is not allowed" : "a bracket is misplaced";
      default ->
          found > '~' || found < ' '
              ? "a control or non-ASCII character, such as a no-break space, is outside quotes"
              : "a comma, a colon or a double quote is missing or misplaced";
    };
  }
}
