package io.startrail.testbed.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/** How a number is written for people, to three significant digits. */
enum Unit {
  COUNT,
  MILLIS,
  BYTES,
  SHARE,
  TIMES;

  private static final MathContext THREE_DIGITS = new MathContext(3);
  private static final List<String> BYTE_UNITS = List.of(" B", " kB", " MB", " GB", " TB");

  String format(double value) {
    return switch (this) {
      case COUNT -> value >= 100 ? Long.toString(Math.round(value)) : digits(value);
      case MILLIS -> value < 999.5 ? Math.round(value) + " ms" : digits(value / 1000) + " s";
      case BYTES -> bytes(value);
      case SHARE -> digits(Math.round(value * 1000) / 10.0) + "%";
      case TIMES -> digits(Math.round(value * 100) / 100.0) + "×";
    };
  }

  private static String bytes(double value) {
    int unit = 0;
    double scaled = value;
    while (scaled >= 999.5 && unit < BYTE_UNITS.size() - 1) {
      scaled /= 1000;
      unit++;
    }
    return digits(scaled) + BYTE_UNITS.get(unit);
  }

  private static String digits(double value) {
    return BigDecimal.valueOf(value).round(THREE_DIGITS).stripTrailingZeros().toPlainString();
  }
}
