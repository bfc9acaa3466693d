package io.startrail.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;

/** Covers yamux, and multistream-select and framing within its streams. */
public final class ConnectionFuzzer {
  private ConnectionFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    WiredConnection wired = new WiredConnection();
    try {
      wired.receive(input);
    } catch (MalformedException refused) {
      assertThat(refused.getMessage()).contains("yamux");
    }
    wired.sent();
    assertThat(wired.payloads.size()).isLessThanOrEqualTo(2 * input.length);
    wired.channel.finishAndReleaseAll();
  }
}
