package io.startrail.node.transport.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;

/** Covers a relay's answers, and its calls. */
public final class RelayMessagesFuzzer {
  private RelayMessagesFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    try {
      RelayMessages.Reply reply = RelayMessages.readReply(input);
      assertThat(reply.refusal() == null).isEqualTo(reply.status() == RelayMessages.OK);
    } catch (MalformedException refused) {
      // It may still be a call.
    }
    PeerId caller;
    try {
      caller = RelayMessages.readCaller(input);
    } catch (MalformedException refused) {
      return;
    }
    assertThat(RelayMessages.readCaller(ScriptedRelay.call(caller))).isEqualTo(caller);
  }
}
