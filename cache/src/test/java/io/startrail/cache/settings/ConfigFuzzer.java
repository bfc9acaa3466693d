package io.startrail.cache.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

public final class ConfigFuzzer {
  private ConfigFuzzer() {}

  /** The input is tried as a whole config, and as our section between two secrets. */
  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, UTF_8);
    assertThat(SettingsReader.parse(text).problems())
        .hasSizeLessThan(22)
        .allSatisfy(line -> assertThat(line).doesNotContainPattern("\\p{Cc}").hasSizeLessThan(900));

    String secret = "CAESQ" + Integer.toHexString(text.hashCode()) + "k3y";
    String identity = "\"Identity\":{\"PrivKey\":\"" + secret + "\"}";
    String config = "{" + identity + ",\"Startrail\":{" + text + "}," + identity + "}";
    assertThat(SettingsReader.parse(config).problems()).noneMatch(line -> line.contains(secret));
  }
}
