package io.startrail.http;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** The Date header, formatted once a second. */
final class DateHeader {
  private static final DateTimeFormatter FORMAT =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  private record Formatted(long second, String text) {}

  private static volatile Formatted latest = new Formatted(-1, "");

  private DateHeader() {}

  static String now() {
    long second = System.currentTimeMillis() / 1000;
    Formatted date = latest;
    if (date.second() != second) {
      date = new Formatted(second, FORMAT.format(Instant.ofEpochSecond(second)));
      latest = date;
    }
    return date.text();
  }
}
