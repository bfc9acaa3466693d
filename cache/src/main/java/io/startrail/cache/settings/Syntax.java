package io.startrail.cache.settings;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How one kind of value is written. A JSON scalar arrives as its text, so that quoted and bare
 * numbers read alike, and a list as its items joined by commas. A list that may hold objects
 * arrives as JSON.
 *
 * @param allowed completes the phrase "allowed: …"
 * @param parser returns null for text that is not allowed
 * @param advice what to tell the writer of text that is not allowed
 */
public record Syntax<T>(
    String allowed, Shape shape, Parser<T> parser, Function<String, String> advice) {
  public enum Shape {
    SCALAR,
    LIST,
    JSON
  }

  @FunctionalInterface
  public interface Parser<T> {
    @Nullable T parse(String text);
  }

  Syntax(String allowed, Parser<T> parser) {
    this(allowed, Shape.SCALAR, parser);
  }

  Syntax(String allowed, Shape shape, Parser<T> parser) {
    this(allowed, shape, parser, text -> "allowed: " + allowed);
  }

  Syntax<T> allowing(String reworded) {
    return new Syntax<>(reworded, shape, parser);
  }

  /** A comma-separated list of this kind of value. */
  <C> Syntax<C> listed(String listAllowed, Function<List<T>, C> collect) {
    return new Syntax<>(
        listAllowed,
        Shape.LIST,
        text -> {
          List<T> items = new ArrayList<>();
          for (String part : text.isBlank() ? new String[0] : text.split(",", -1)) {
            T item = parser.parse(part.strip());
            if (item == null) {
              return null;
            }
            items.add(item);
          }
          return collect.apply(items);
        });
  }
}
