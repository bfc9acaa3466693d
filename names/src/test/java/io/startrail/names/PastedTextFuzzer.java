package io.startrail.names;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;

public final class PastedTextFuzzer {
  private PastedTextFuzzer() {}

  /** Text is refused with a cause, or has one or two readings. */
  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input);
  }

  static boolean accepts(byte[] input) {
    try {
      assertThat(ContentPath.readingsOf(new String(input, UTF_8))).hasSizeBetween(1, 2);
      return true;
    } catch (MalformedException e) {
      assertThat(e.getMessage()).isNotBlank();
      return false;
    }
  }
}
