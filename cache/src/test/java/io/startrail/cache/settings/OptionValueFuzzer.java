package io.startrail.cache.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

public final class OptionValueFuzzer {
  private OptionValueFuzzer() {}

  /** Every option either refuses a text, by returning null, or reads it within its bounds. */
  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, UTF_8);
    for (Option<?> option : Options.all()) {
      if (option.syntax().parser().parse(text) instanceof Number number) {
        assertThat(number.doubleValue()).isBetween(0.0, 1e15);
      }
    }
  }
}
