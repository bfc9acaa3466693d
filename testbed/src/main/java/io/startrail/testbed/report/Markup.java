package io.startrail.testbed.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/** HTML or SVG in which every value filled into a template is escaped. */
final class Markup {
  private final StringBuilder text = new StringBuilder();

  /** Each %s of the template takes a value: text, or a number written to one decimal place. */
  Markup add(String template, Object... values) {
    Object[] escaped = Stream.of(values).map(Markup::escape).toArray();
    text.append(String.format(Locale.ROOT, template, escaped)).append('\n');
    return this;
  }

  Markup add(Markup other) {
    text.append(other.text);
    return this;
  }

  Markup addStyle(String resource) {
    try (InputStream css = Objects.requireNonNull(Markup.class.getResourceAsStream(resource))) {
      text.append("<style>").append(new String(css.readAllBytes(), StandardCharsets.UTF_8));
      return add("</style>");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return text.toString();
  }

  private static String escape(Object value) {
    if (value instanceof Double number) {
      return String.format(Locale.ROOT, "%.1f", number);
    }
    return value
        .toString()
        .replaceAll("\\p{Cc}", " ")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
