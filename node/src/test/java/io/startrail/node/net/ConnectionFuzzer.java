package io.startrail.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;
import io.startrail.node.transport.yamux.WiredYamux;

/** Covers yamux, and multistream-select and framing within its streams. */
public final class ConnectionFuzzer {
  private ConnectionFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    WiredYamux wired = new EchoingConnection().wire;
    try {
      wired.receive(input);
    } catch (MalformedException refused) {
      assertThat(refused.getMessage()).contains("yamux");
    }
    assertThat(wired.sentData().length).isLessThanOrEqualTo(2 * input.length);
    wired.close();
  }
}
