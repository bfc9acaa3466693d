package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A cache linked to an origin and two clients. Its invariants are checked after every case. */
abstract class SwarmCase {
  final Network network = new Network();
  final PlainPeer origin = new PlainPeer(network, "origin");
  final PlainPeer first = new PlainPeer(network, "first");
  final PlainPeer second = new PlainPeer(network, "second");
  final Content block = Content.raw(1, 10_000);
  @TempDir Path folder;
  CacheNode cache;

  @BeforeEach
  void startCache() {
    cache = new CacheNode(network, folder, "cache");
    cache.link(origin, first, second);
  }

  @AfterEach
  void checkInvariants() throws IOException {
    for (CacheNode each : network.caches) {
      each.checkInvariants();
      each.close();
    }
  }

  void crowdWants(Content wanted) {
    first.want(wanted);
    second.want(wanted);
  }

  void crowdLooksUp(Content wanted) {
    cache.gate.onGetProviders(first.id, wanted.key().toBytes());
    cache.gate.onGetProviders(second.id, wanted.key().toBytes());
  }

  void fillWith(List<Content> blocks) {
    origin.holding(blocks);
    blocks.forEach(this::crowdLooksUp);
    network.run(2);
    assertThat(blocks).allMatch(cache::caches);
  }

  PlainPeer neighbour(String name) {
    PlainPeer peer = new PlainPeer(network, name);
    peer.link(cache);
    return peer;
  }
}
