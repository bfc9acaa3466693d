package io.startrail.testbed;

import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Finds what the user named, or says what there is to choose from. */
final class Choices {
  private Choices() {}

  static <T> T one(String kind, String wanted, List<T> all, Function<T, String> name) {
    return all.stream()
        .filter(each -> bare(name.apply(each)).equalsIgnoreCase(bare(wanted)))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "there is no %s '%s'; choose from %s"
                        .formatted(kind, wanted, listed(all, name))));
  }

  /** Keeps the order of {@code all}. */
  static <T> List<T> some(String kind, List<String> wanted, List<T> all, Function<T, String> name) {
    List<T> chosen = wanted.stream().map(each -> one(kind, each, all, name)).toList();
    return all.stream().filter(chosen::contains).toList();
  }

  static <T> String listed(Collection<T> all, Function<T, String> name) {
    return all.stream().map(name).collect(Collectors.joining(", "));
  }

  /** The adoption variant "30%" may be typed as 30. */
  private static String bare(String name) {
    return name.strip().replace("%", "");
  }
}
