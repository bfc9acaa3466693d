package io.startrail.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;

/** Covers identify, and binary multiaddrs. */
public final class PeerInfoFuzzer {
  private PeerInfoFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    PeerInfo info;
    try {
      info = PeerInfo.UNKNOWN.updatedBy(input);
    } catch (MalformedException refused) {
      return;
    }
    assertThat(info.addresses().size()).isLessThanOrEqualTo(Multiaddr.MAX_PER_PEER);
    for (Multiaddr address : info.addresses()) {
      assertThat(Multiaddr.parse(address.toString())).isEqualTo(address);
    }
  }
}
