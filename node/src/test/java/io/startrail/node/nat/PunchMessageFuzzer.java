package io.startrail.node.nat;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;

/** Covers DCUtR: no message can aim a punch at a private address, a name or a relay. */
public final class PunchMessageFuzzer {
  private PunchMessageFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    PunchMessage message;
    try {
      message = PunchMessage.decode(input);
    } catch (MalformedException refused) {
      return;
    }
    assertThat(message.addresses().size()).isLessThanOrEqualTo(PunchMessage.MAX_ADDRESSES);
    for (Multiaddr address : message.addresses()) {
      assertThat(Scope.of(address.ip())).isEqualTo(Scope.PUBLIC);
      assertThat(address.relay()).isNull();
    }
    assertThat(PunchMessage.decode(message.encode())).isEqualTo(message);
  }
}
