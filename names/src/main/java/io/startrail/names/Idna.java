package io.startrail.names;

import static java.util.stream.Collectors.joining;

import java.net.IDN;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * Spells an international domain in ASCII, as browsers and registries do. The JDK follows the rules
 * of 2003, which turn straße.example into strasse.example: another domain, perhaps somebody else's.
 */
final class Idna {
  private static final Pattern DOTS = Pattern.compile("[.\u3002\uff0e\uff61]");

  /** Sharp s, final sigma, and the two joiners within a script that uses them. */
  private static final Pattern CHANGED_IN_2008 =
      Pattern.compile("[\u00df\u1e9e\u03c2]|\\P{ASCII}[\u200c\u200d]");

  // The parameters of Punycode, from RFC 3492.
  private static final int BASE = 36;
  private static final int LEAST_THRESHOLD = 1;
  private static final int MOST_THRESHOLD = 26;
  private static final int SKEW = 38;
  private static final int DAMP = 700;
  private static final int FIRST_BIAS = 72;
  private static final int FIRST_BEYOND_ASCII = 128;
  private static final String DIGITS = "abcdefghijklmnopqrstuvwxyz0123456789";

  private Idna() {}

  /** Throws IllegalArgumentException for a label that is empty, too long or forbidden. */
  static String toAscii(String domain) {
    String by2003 = IDN.toASCII(domain);
    if (!CHANGED_IN_2008.matcher(domain).find()) {
      return by2003;
    }
    return Arrays.stream(DOTS.split(domain))
        .map(label -> CHANGED_IN_2008.matcher(label).find() ? encode(label) : IDN.toASCII(label))
        .collect(joining("."));
  }

  private static String encode(String label) {
    int[] letters =
        Normalizer.normalize(label.replace("\u00ad", ""), Normalizer.Form.NFKC)
            .codePoints()
            .map(Character::toLowerCase)
            .toArray();
    StringBuilder out = new StringBuilder();
    Arrays.stream(letters).filter(c -> c < FIRST_BEYOND_ASCII).forEach(out::appendCodePoint);
    int plain = out.length();
    out.append(plain > 0 ? "-" : "");
    int placed = plain;
    int previous = FIRST_BEYOND_ASCII;
    int bias = FIRST_BIAS;
    int delta = 0;
    // Each further letter is one number: how far its code and its place are from the last one's.
    for (int letter :
        Arrays.stream(letters).filter(c -> c >= FIRST_BEYOND_ASCII).distinct().sorted().toArray()) {
      delta += (letter - previous) * (placed + 1);
      for (int other : letters) {
        if (other < letter) {
          delta++;
        } else if (other == letter) {
          appendNumber(out, delta, bias);
          bias = nextBias(delta / (placed == plain ? DAMP : 2), placed + 1);
          placed++;
          delta = 0;
        }
      }
      delta++;
      previous = letter + 1;
    }
    return "xn--" + out;
  }

  private static void appendNumber(StringBuilder out, int number, int bias) {
    int rest = number;
    for (int place = BASE; ; place += BASE) {
      int threshold = Math.max(LEAST_THRESHOLD, Math.min(place - bias, MOST_THRESHOLD));
      if (rest < threshold) {
        out.append(DIGITS.charAt(rest));
        return;
      }
      out.append(DIGITS.charAt(threshold + (rest - threshold) % (BASE - threshold)));
      rest = (rest - threshold) / (BASE - threshold);
    }
  }

  private static int nextBias(int dampedDelta, int letters) {
    int delta = dampedDelta + dampedDelta / letters;
    int bias = 0;
    for (; delta > (BASE - LEAST_THRESHOLD) * MOST_THRESHOLD / 2; bias += BASE) {
      delta /= BASE - LEAST_THRESHOLD;
    }
    return bias + BASE * delta / (delta + SKEW);
  }
}
