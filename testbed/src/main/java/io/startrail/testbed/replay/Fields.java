package io.startrail.testbed.replay;

import static io.startrail.cache.text.Messages.quote;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.regex.Pattern;

/** The values in a trace. A spelling that could mean two things is refused. */
final class Fields {
  private static final Pattern SECONDS =
      Pattern.compile("\\d{1,20}(\\.\\d{1,20})?([eE][+-]?\\d{1,2})?");
  private static final Pattern SIZE =
      Pattern.compile("\\d{1,9}(\\.00?)?|\\d(\\.\\d{1,16})?[eE]\\+?0?[0-8]");
  private static final DateTimeFormatter ISO =
      DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneOffset.UTC);

  /** The year 2223, near the end of what nanoseconds in a long can hold. */
  private static final long LAST_SECOND = 8_000_000_000L;

  private Fields() {}

  static long nanos(String text) throws BadTraceException {
    BigDecimal seconds = SECONDS.matcher(text).matches() ? new BigDecimal(text) : isoSeconds(text);
    if (seconds.signum() < 0 || seconds.compareTo(BigDecimal.valueOf(LAST_SECOND)) > 0) {
      throw new BadTraceException(
          "the time " + quote(text) + " is out of range. Give seconds, not milliseconds");
    }
    return seconds.movePointRight(9).longValue();
  }

  static int size(String text) throws BadTraceException {
    if (!SIZE.matcher(text).matches()) {
      throw new BadTraceException(
          "the size " + quote(text) + " is not a plain number of bytes under 1 GB, such as 262144");
    }
    return new BigDecimal(text).intValue();
  }

  /** Also takes off no-break spaces, and the byte-order marks of files joined end to end. */
  static String trim(String text) {
    return text.replace('\u00a0', ' ').replace('\uFEFF', ' ').strip();
  }

  private static BigDecimal isoSeconds(String text) throws BadTraceException {
    try {
      Instant time = Instant.from(ISO.parse(text.replace(' ', 'T')));
      return BigDecimal.valueOf(time.getEpochSecond()).add(BigDecimal.valueOf(time.getNano(), 9));
    } catch (DateTimeException e) {
      throw new BadTraceException(
          "the time "
              + quote(text)
              + " is neither seconds, such as 12.5, nor ISO 8601, such as 2024-05-01T12:00:00Z");
    }
  }
}
