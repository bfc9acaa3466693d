package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A cache linked to an origin and two clients. Its invariants are checked after every case. */
public abstract class SwarmCase {
  public final Network network = new Network();
  public final PlainPeer origin = new PlainPeer(network, "origin");
  public final PlainPeer first = new PlainPeer(network, "first");
  public final PlainPeer second = new PlainPeer(network, "second");
  public final Content block = Content.raw(1, 10_000);
  @TempDir public Path folder;
  public CacheNode cache;

  @BeforeEach
  public void startCache() {
    cache = new CacheNode(network, folder, "cache");
    cache.link(origin, first, second);
  }

  @AfterEach
  public void checkInvariants() throws IOException {
    for (CacheNode each : network.caches) {
      each.checkInvariants();
      each.close();
    }
  }

  public void crowdWants(Content wanted) {
    first.want(wanted);
    second.want(wanted);
  }

  public void crowdLooksUp(Content wanted) {
    cache.gate.onGetProviders(first.id, wanted.key().toBytes());
    cache.gate.onGetProviders(second.id, wanted.key().toBytes());
  }

  public void fillWith(List<Content> blocks) {
    origin.holding(blocks);
    blocks.forEach(this::crowdLooksUp);
    network.run(2);
    assertThat(blocks).allMatch(cache::caches);
  }

  /** Caches that all know each other and the origin. */
  public List<CacheNode> meshOf(int size) {
    for (int i = 1; i < size; i++) {
      CacheNode node = new CacheNode(network, folder, "cache" + i);
      network.caches.subList(0, i).forEach(node::link);
      node.link(origin);
    }
    return network.caches;
  }

  public void lookUpAt(List<CacheNode> nodes, Content wanted, int askers) {
    for (int i = 0; i < askers; i++) {
      PlainPeer asker = new PlainPeer(network, "asker" + i);
      nodes.forEach(node -> node.gate.onGetProviders(asker.id, wanted.key().toBytes()));
    }
  }

  public long copiesOf(Content wanted) {
    return network.caches.stream().filter(node -> node.caches(wanted)).count();
  }

  public PlainPeer neighbour(String name) {
    PlainPeer peer = new PlainPeer(network, name);
    peer.link(cache);
    return peer;
  }
}
