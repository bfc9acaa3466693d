package io.startrail.agent.status;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Figures and lists as they stand in a sentence. */
final class Prose {
  private static final List<String> UNITS = List.of("B", "kB", "MB", "GB", "TB", "PB", "EB");
  private static final MathContext THREE_DIGITS = new MathContext(3);
  private static final int MOST_NAMED = 3;

  private Prose() {}

  static String counted(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** Rounded as the page's script does, since both stand on one page. */
  static String bytes(long bytes) {
    BigDecimal rounded = BigDecimal.valueOf(bytes).round(THREE_DIGITS);
    int unit = (rounded.toPlainString().length() - 1) / 3;
    return rounded.movePointLeft(3 * unit).stripTrailingZeros().toPlainString()
        + " "
        + UNITS.get(unit);
  }

  /** In the largest unit that leaves a whole number above 1, as in "90 s" or "8 hours". */
  static String duration(Duration time) {
    long seconds = time.toSeconds();
    if (seconds > 3600 && seconds % 3600 == 0) {
      return counted(time.toHours(), "hour");
    }
    return seconds > 60 && seconds % 60 == 0 ? counted(time.toMinutes(), "minute") : seconds + " s";
  }

  /** As "a, b and c", or "5 sites (a, b and 3 more)" where there are too many to name. */
  static String listed(List<String> names, String noun) {
    int last = names.size() - 1;
    if (names.size() > MOST_NAMED) {
      return "%s (%s, %s and %d more)"
          .formatted(counted(names.size(), noun), names.get(0), names.get(1), names.size() - 2);
    }
    return last == 0
        ? names.get(0)
        : String.join(", ", names.subList(0, last)) + " and " + names.get(last);
  }

  static String sentence(String clause) {
    return Character.toUpperCase(clause.charAt(0)) + clause.substring(1) + ".";
  }
}
