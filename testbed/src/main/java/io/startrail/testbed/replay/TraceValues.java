package io.startrail.testbed.replay;

import static io.startrail.cache.text.Messages.quote;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;

/** The values in a trace. A spelling that could mean two things is refused. */
final class TraceValues {
  private static final Pattern NUMBER =
      Pattern.compile("\\d{1,20}(\\.\\d{1,20})?([eE][+-]?\\d{1,2})?");
  private static final Pattern SIZE =
      Pattern.compile("\\d{1,15}(\\.00?)?|\\d(\\.\\d{1,16})?[eE]\\+?0?[0-8]");
  private static final Pattern OFFSET = Pattern.compile(" ?([+-]\\d\\d):?(\\d\\d)$");
  private static final Pattern NAME_PUNCTUATION = Pattern.compile("[ _@-]");
  private static final DateTimeFormatter ISO =
      DateTimeFormatter.ISO_DATE_TIME.withZone(ZoneOffset.UTC);
  private static final DateTimeFormatter ACCESS_LOG =
      DateTimeFormatter.ofPattern("dd/MMM/uuuu:HH:mm:ss[.SSS] Z", Locale.US);

  /** The year 2223, near the end of what nanoseconds in a long can hold. */
  private static final BigDecimal LAST_SECOND = BigDecimal.valueOf(8_000_000_000L);

  /** As milliseconds this is 1973, and as seconds it is far beyond the last. */
  private static final BigDecimal FIRST_FINER_UNIT = BigDecimal.valueOf(100_000_000_000L);

  private TraceValues() {}

  static long nanos(String text) throws BadTraceException {
    BigDecimal seconds = NUMBER.matcher(text).matches() ? numberSeconds(text) : dateSeconds(text);
    if (seconds.signum() < 0 || seconds.compareTo(LAST_SECOND) > 0) {
      throw new BadTraceException("the time " + quote(text) + " is out of range");
    }
    return seconds.movePointRight(9).longValue();
  }

  /** 0 for "-". The index counts a block's bytes in an int, so more than 2 GiB counts as that. */
  static int size(String text) throws BadTraceException {
    if (text.equals("-")) {
      return 0;
    }
    if (!SIZE.matcher(text).matches()) {
      throw new BadTraceException(
          "the size " + quote(text) + " is not a plain number of bytes, such as 262144, or -");
    }
    return (int) Math.min(Integer.MAX_VALUE, new BigDecimal(text).longValue());
  }

  /** Also takes off no-break spaces, and the byte-order marks of files joined end to end. */
  static String trim(String text) {
    return text.replace('\u00a0', ' ').replace('\uFEFF', ' ').strip();
  }

  /** A column's or field's name, without what people spell differently. */
  static String plainName(String name) {
    return NAME_PUNCTUATION.matcher(name).replaceAll("").toLowerCase(Locale.ROOT);
  }

  /** The size of a time since 1970 tells seconds from milli-, micro- and nanoseconds. */
  private static BigDecimal numberSeconds(String text) {
    BigDecimal value = new BigDecimal(text);
    for (int unit = 0; unit < 3 && value.compareTo(FIRST_FINER_UNIT) >= 0; unit++) {
      value = value.movePointLeft(3);
    }
    return value;
  }

  private static BigDecimal dateSeconds(String text) throws BadTraceException {
    try {
      Instant time =
          Instant.from(text.contains("/") ? ACCESS_LOG.parse(text) : ISO.parse(iso(text)));
      return BigDecimal.valueOf(time.getEpochSecond()).add(BigDecimal.valueOf(time.getNano(), 9));
    } catch (DateTimeException e) {
      throw new BadTraceException(
          "the time "
              + quote(text)
              + " is neither seconds, such as 12.5, nor ISO 8601, such as 2024-05-01T12:00:00Z,"
              + " nor an access log's, such as 01/May/2024:12:00:00 +0000");
    }
  }

  private static String iso(String text) {
    String zoneless = text.endsWith(" UTC") ? text.substring(0, text.length() - 4) : text;
    return OFFSET.matcher(zoneless).replaceFirst("$1:$2").replace(' ', 'T');
  }
}
