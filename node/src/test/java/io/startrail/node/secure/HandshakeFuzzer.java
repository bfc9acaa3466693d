package io.startrail.node.secure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.util.Arrays;
import java.util.Random;

/** The first byte picks the reader: a handshake message, or the payload inside one. */
public final class HandshakeFuzzer {
  private static final Identity IDENTITY = Identity.generate(new Random(1));
  static final Credentials CREDENTIALS = new Credentials(IDENTITY, "/muxer");

  private HandshakeFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length == 0) {
      return;
    }
    byte[] rest = Arrays.copyOfRange(input, 1, input.length);
    if (input[0] == 0) {
      assertThatThrownBy(() -> new NoiseHandshake(CREDENTIALS).readSecond(rest))
          .isInstanceOf(MalformedException.class);
    } else if (input[0] == 1) {
      assertThatThrownBy(() -> respond(rest)).isInstanceOf(MalformedException.class);
    } else {
      verify(rest);
    }
  }

  private static void respond(byte[] message) {
    NoiseHandshake responder = new NoiseHandshake(CREDENTIALS);
    responder.readFirst(message);
    responder.writeSecond();
    responder.readIdentity(message);
  }

  private static void verify(byte[] payload) {
    PeerId signer;
    try {
      signer = Credentials.verify(payload, CREDENTIALS.key.point).id();
    } catch (MalformedException refused) {
      return;
    }
    assertThat(signer).isEqualTo(IDENTITY.id());
  }
}
