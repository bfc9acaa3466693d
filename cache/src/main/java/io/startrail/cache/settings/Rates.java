package io.startrail.cache.settings;

import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a rate in bytes a second, written as a size ("5MB/s") or as a link's speed ("40Mbps"). */
final class Rates {
  private static final Pattern RATE =
      Pattern.compile(
          "(?i)([\\d.e+-]+)\\h*([kmgtp]i?)?(bits?|bytes?|b)?\\h*(ps|/\\h*s(?:ec(?:ond)?)?)?");
  private static final Syntax<Long> SIZE = Syntaxes.size("0", "1TB");
  private static final String ALLOWED = "a rate from 0 to 1TB/s, with units such as MB/s or Mbit/s";

  static final Syntax<Long> SYNTAX =
      new Syntax<>(ALLOWED, Syntax.Shape.SCALAR, Rates::parse, Rates::advice);

  private enum Unit {
    BYTES,
    BITS,
    EITHER
  }

  private Rates() {}

  private static @Nullable Long parse(String text) {
    Matcher rate = RATE.matcher(text);
    Long amount = rate.matches() ? SIZE.parser().parse(amount(rate)) : null;
    if (amount == null) {
      return null;
    }
    return switch (unit(rate)) {
      case BYTES -> amount;
      // Rounded up, since 0 would mean no limit.
      case BITS -> (amount + Byte.SIZE - 1) / Byte.SIZE;
      case EITHER -> null;
    };
  }

  private static String advice(String text) {
    Matcher rate = RATE.matcher(text);
    if (!rate.matches() || unit(rate) != Unit.EITHER || SIZE.parser().parse(amount(rate)) == null) {
      return "allowed: " + ALLOWED;
    }
    return "is that bits or bytes? Write \"%1$sbit/s\" or \"%1$sB/s\""
        .formatted(amount(rate).toUpperCase(Locale.ROOT).replace('I', 'i'));
  }

  private static String amount(Matcher rate) {
    return rate.group(1) + Objects.requireNonNullElse(rate.group(2), "");
  }

  private static Unit unit(Matcher rate) {
    String prefix = Objects.requireNonNullElse(rate.group(2), "");
    String unit = Objects.requireNonNullElse(rate.group(3), "B");
    String per = Objects.requireNonNullElse(rate.group(4), "");
    if (unit.length() > 1) {
      return unit.toLowerCase(Locale.ROOT).startsWith("bit") ? Unit.BITS : Unit.BYTES;
    }
    if (unit.equals("B")) {
      return per.equals("PS") ? Unit.EITHER : Unit.BYTES;
    }
    if (per.equalsIgnoreCase("ps")) {
      return Unit.BITS;
    }
    // "5mb" is a size from somebody who types no capitals. In "5Mb" the small b was chosen.
    return per.isEmpty() && prefix.equals(prefix.toLowerCase(Locale.ROOT))
        ? Unit.BYTES
        : Unit.EITHER;
  }
}
