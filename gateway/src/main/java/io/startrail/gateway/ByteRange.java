package io.startrail.gateway;

import java.math.BigInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A part of a response's bytes. It includes {@code from} and excludes {@code to}. */
record ByteRange(long from, long to) {
  private static final String UNIT = "bytes=";
  private static final Pattern SPAN = Pattern.compile("(\\d{1,40})-(\\d{0,40})|-(\\d{1,40})");

  /**
   * The first span of a Range header that lies in the file, or an empty range if none does. Null if
   * the header is to be ignored, as one that is malformed or of another unit must be.
   */
  static @Nullable ByteRange ofHeader(String header, long size) {
    if (size == 0 || !header.regionMatches(true, 0, UNIT, 0, UNIT.length())) {
      return null;
    }
    for (String text : header.substring(UNIT.length()).split(",", -1)) {
      Matcher span = SPAN.matcher(text.strip());
      ByteRange range = span.matches() ? ofSpan(span, size) : null;
      if (range == null || range.length() > 0) {
        return range;
      }
    }
    return new ByteRange(0, 0);
  }

  long length() {
    return Math.max(0, to - from);
  }

  private static @Nullable ByteRange ofSpan(Matcher span, long size) {
    if (span.group(3) != null) {
      return new ByteRange(Math.max(0, size - number(span.group(3))), size);
    }
    long first = number(span.group(1));
    long last = span.group(2).isEmpty() ? Long.MAX_VALUE : number(span.group(2));
    return last < first ? null : new ByteRange(first, Math.min(last, size - 1) + 1);
  }

  private static long number(String digits) {
    return new BigInteger(digits).min(BigInteger.valueOf(Long.MAX_VALUE)).longValue();
  }
}
