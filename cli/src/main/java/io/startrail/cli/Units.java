package io.startrail.cli;

import java.time.Duration;
import java.util.Locale;

/** Figures as people read them, the same in every locale. */
final class Units {
  private static final String PREFIXES = "kMGTPE";

  private Units() {}

  static String bytes(long bytes) {
    if (bytes < 1000) {
      return bytes + " B";
    }
    double scaled = bytes / 1000.0;
    int prefix = 0;
    for (; scaled >= 999.95; prefix++) {
      scaled /= 1000;
    }
    return String.format(Locale.ROOT, "%.1f %cB", scaled, PREFIXES.charAt(prefix));
  }

  static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  static String percent(long part, long whole) {
    return whole == 0 ? "0%" : Math.round(100.0 * part / whole) + "%";
  }

  /** As a config spells it, such as 1m30s. */
  static String duration(Duration duration) {
    return duration.toString().substring("PT".length()).toLowerCase(Locale.ROOT);
  }

  static String elapsed(long sinceNanos) {
    long millis = Duration.ofNanos(System.nanoTime() - sinceNanos).toMillis();
    return millis < 1000 ? millis + " ms" : String.format(Locale.ROOT, "%.1f s", millis / 1000.0);
  }
}
