package io.startrail.it.ops;

import static io.startrail.it.harness.HeliaPeer.Role.CLIENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.HeliaPeer;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A Helia origin and two Helia readers, each linked to the host alone. */
record Crowd(HeliaPeer origin, HeliaPeer first, HeliaPeer second) {
  static final int BLOCK_BYTES = 50_000;

  static Crowd around(Host host, Lab lab) throws IOException {
    return new Crowd(
        lab.helia(CLIENT).connect(host.address()),
        lab.helia(CLIENT).connect(host.address()),
        lab.helia(CLIENT).connect(host.address()));
  }

  /** Both readers get a new block, which only the cache can bring them. */
  Cid read(String hash) throws IOException {
    byte[] data = Content.random(hash.hashCode(), BLOCK_BYTES);
    Cid cid = origin.putBlock(data, hash);
    assertThat(ask(cid).stream().map(CompletableFuture::join)).containsExactly(data, data);
    return cid;
  }

  List<CompletableFuture<byte[]>> ask(Cid cid) throws IOException {
    return List.of(first.getBlock(cid), second.getBlock(cid));
  }
}
