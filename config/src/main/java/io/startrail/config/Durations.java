package io.startrail.config;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads durations as Go writes them, and so as Kubo's config has them: "500ms", "1m30s". */
public final class Durations {
  private static final Pattern PART =
      Pattern.compile("(\\d{1,19}(?:\\.\\d{0,24})?|\\.\\d{1,24})\\h*(ns|us|\u00b5s|ms|s|m|h)\\h*");
  private static final Map<String, Duration> UNITS =
      Map.of(
          "ns", Duration.ofNanos(1),
          "us", Duration.ofNanos(1000),
          "\u00b5s", Duration.ofNanos(1000),
          "ms", Duration.ofMillis(1),
          "s", Duration.ofSeconds(1),
          "m", Duration.ofMinutes(1),
          "h", Duration.ofHours(1));
  private static final BigDecimal MAX_NANOS = BigDecimal.valueOf(Long.MAX_VALUE);

  private Durations() {}

  /** Null if the text is no duration, or one of more nanoseconds than a long holds. */
  public static @Nullable Duration parse(String text) {
    Matcher part = PART.matcher(text.toLowerCase(Locale.ROOT));
    BigDecimal nanos = BigDecimal.ZERO;
    do {
      if (!part.lookingAt()) {
        return null;
      }
      long unit = UNITS.getOrDefault(part.group(2), Duration.ZERO).toNanos();
      nanos = nanos.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit)));
      part.region(part.end(), part.regionEnd());
    } while (part.regionStart() < part.regionEnd());
    return nanos.compareTo(MAX_NANOS) > 0 ? null : Duration.ofNanos(nanos.longValue());
  }
}
