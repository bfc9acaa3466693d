package io.startrail.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;

/** Covers identify, and binary multiaddrs. */
public final class PeerInfoFuzzer {
  private PeerInfoFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    PeerInfo info;
    try {
      info = PeerInfo.UNKNOWN.updatedBy(input, Scope.LOOPBACK);
    } catch (MalformedException refused) {
      return;
    }
    assertThat(info.addresses().size()).isLessThanOrEqualTo(PeerAddress.MAX_ADDRESSES);
    for (Multiaddr address : info.addresses()) {
      if (address.socket() != null) {
        assertThat(Multiaddr.parse(address.toString())).isEqualTo(address);
      }
    }
  }
}
