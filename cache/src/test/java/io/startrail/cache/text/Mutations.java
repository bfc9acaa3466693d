package io.startrail.cache.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Random;

/** Damages a sample the way a slip of the hand or a cut-off write would. */
public final class Mutations {
  private static final String STRAY = "{}[]\":,\\/#!*-. \n\r\t\0'0eE\u201c\uFEFF";

  private Mutations() {}

  public static byte[] of(String sample, Random random) {
    StringBuilder text = new StringBuilder(sample);
    for (int edits = 1 + random.nextInt(3); edits > 0 && !text.isEmpty(); edits--) {
      int at = random.nextInt(text.length());
      switch (random.nextInt(8)) {
        case 0 -> text.setLength(at);
        case 1 -> text.delete(at, at + random.nextInt(12));
        case 2, 3, 4 -> text.deleteCharAt(at);
        default -> text.insert(at, STRAY.charAt(random.nextInt(STRAY.length())));
      }
    }
    return text.toString().getBytes(UTF_8);
  }
}
