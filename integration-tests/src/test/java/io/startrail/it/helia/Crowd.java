package io.startrail.it.helia;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The smallest crowd: two Helia peers that are connected to a host and act together. */
record Crowd(HeliaPeer first, HeliaPeer second) {
  static Crowd at(Host host, HeliaPeer.Role role, Lab lab) throws IOException {
    return new Crowd(
        lab.helia(role).connect(host.address()), lab.helia(role).connect(host.address()));
  }

  /** Leaves the wants open. */
  List<CompletableFuture<byte[]>> want(Cid cid) throws IOException {
    return List.of(first.getBlock(cid), second.getBlock(cid));
  }

  void getsBlock(Cid cid, byte[] expected) throws IOException {
    assertAllGive(want(cid), expected);
  }

  void readsFile(Cid root, byte[] expected) throws IOException {
    assertAllGive(List.of(first.readFile(root), second.readFile(root)), expected);
  }

  void asksForProviders(Cid cid) {
    first.findProviders(cid);
    second.findProviders(cid);
  }

  void isLinkedOnlyTo(Host host) {
    assertThat(first.connections()).containsExactly(host.id());
    assertThat(second.connections()).containsExactly(host.id());
  }

  void leave() {
    first.stop();
    second.stop();
  }

  static void assertAllGive(List<CompletableFuture<byte[]>> reads, byte[] expected) {
    reads.forEach(read -> assertThat(read.join()).isEqualTo(expected));
  }
}
