package io.startrail.kademlia;

import static io.startrail.addresses.Scope.LOOPBACK;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;

public final class DhtMessageFuzzer {
  private DhtMessageFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    DhtMessage message;
    try {
      message = DhtMessage.decode(input, LOOPBACK);
    } catch (MalformedException refused) {
      return;
    }
    assertThat(message.closer().size()).isLessThanOrEqualTo(DhtCodec.MAX_CLOSER);
    DhtMessage again =
        DhtMessage.decode(
            new DhtMessage(0, message.key(), message.closer(), message.providers())
                .encode(LOOPBACK),
            LOOPBACK);
    assertThat(again.key()).isEqualTo(message.key());
    assertThat(again.closer()).isEqualTo(message.closer());
    assertThat(again.providers()).isEqualTo(message.providers());
  }
}
