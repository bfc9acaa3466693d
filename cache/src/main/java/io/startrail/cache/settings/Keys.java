package io.startrail.cache.settings;

import static java.util.stream.Collectors.joining;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds options and groups by name in any letter case, and guesses what a wrong name meant. */
final class Keys {
  private static final int MAX_TYPOS = 2;
  private static final List<Option<?>> OPTIONS = Options.all();
  private static final List<String> GROUPS =
      OPTIONS.stream()
          .map(option -> parent(option.key()))
          .filter(group -> !group.isEmpty())
          .distinct()
          .toList();
  private static final List<String> PATHS =
      Stream.concat(OPTIONS.stream().map(Option::key), GROUPS.stream()).toList();

  private static final List<String> SWITCH_NAMES =
      List.of("enabled", "disabled", "active", "on", "off");

  /** The advice for somebody who writes a key such as Enabled in a group that has none. */
  private static final Map<String, String> MAIN_SWITCHES =
      Map.of(
          "", "did you mean Startrail.Mode? \"off\" turns the cache off",
          "Fetch", "did you mean Startrail.Mode? \"observe\" fetches nothing",
          "Popularity", "did you mean Startrail.SitesOnly? It turns off caching by popularity",
          "Limits", "each limit has its own key: " + listIn("Limits"),
          "Gateway", "did you mean Startrail.Gateway.Listen? An address turns the gateway on");

  private Keys() {}

  static @Nullable Option<?> option(String path) {
    return OPTIONS.stream().filter(o -> o.key().equalsIgnoreCase(path)).findFirst().orElse(null);
  }

  static @Nullable String group(String path) {
    return GROUPS.stream().filter(path::equalsIgnoreCase).findFirst().orElse(null);
  }

  static String listIn(String group) {
    return PATHS.stream()
        .filter(path -> parent(path).equals(group))
        .map(Keys::leaf)
        .collect(joining(", "));
  }

  /** Prefers the fewest typos, then a key of the same group. */
  static String advice(String group, String name) {
    String mainSwitch = MAIN_SWITCHES.get(group);
    if (mainSwitch != null
        && SWITCH_NAMES.stream()
            .anyMatch(
                word ->
                    letters(name).equals(word) || (word.length() > 5 && resembles(name, word)))) {
      return mainSwitch;
    }
    return PATHS.stream()
        .filter(
            path ->
                resembles(name, leaf(path))
                    || resembles(name, path)
                    || isPartOrRotationOf(name, path))
        .min(
            Comparator.<String>comparingInt(
                    path -> Math.min(typos(name, leaf(path)), typos(name, path)))
                .thenComparing(path -> !parent(path).equals(group)))
        .map(path -> "did you mean Startrail." + path + "?")
        .orElse("allowed: " + listIn(group));
  }

  static boolean resembles(String written, String meant) {
    return typos(written, meant) <= (meant.length() <= 4 ? 1 : MAX_TYPOS);
  }

  // Catches a word left out ("Watermark") and words swapped ("MaxStorage").
  static boolean isPartOrRotationOf(String written, String path) {
    String name = letters(written);
    String meant = letters(leaf(path));
    return name.length() >= 5 && name.length() <= meant.length() && (meant + meant).contains(name);
  }

  /** Edit distance in which swapping two neighbours is one edit, or just "too many". */
  static int typos(String written, String meant) {
    String a = letters(written);
    String b = letters(meant);
    if (Math.abs(a.length() - b.length()) > MAX_TYPOS) {
      return MAX_TYPOS + 1;
    }
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return Math.min(cost[a.length()][b.length()], MAX_TYPOS + 1);
  }

  private static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replace("_", "").replace("-", "").replace(" ", "");
  }

  private static String parent(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('.')));
  }

  private static String leaf(String path) {
    return path.substring(path.lastIndexOf('.') + 1);
  }
}
