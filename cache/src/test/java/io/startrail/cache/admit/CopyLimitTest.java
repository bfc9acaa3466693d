package io.startrail.cache.admit;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Want;
import io.startrail.cache.CacheNode;
import io.startrail.cache.Content;
import io.startrail.cache.Reader;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.report.Event;
import io.startrail.cache.settings.Options;
import io.startrail.cache.turns.Turns;
import io.startrail.cache.wants.Marks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CopyLimitTest extends SwarmCase {
  /** Agents that are linked to the cache alone, and whose hosts want the block in vain. */
  private void agentsWant(Content wanted, int count, int region) {
    for (int i = 0; i < count; i++) {
      CacheNode node = new CacheNode(network, folder, "asker" + network.caches.size());
      node.region = region;
      node.link(cache);
      node.hostAsksFor(Content.raw(500 + network.caches.size(), 10));
      network.run(1);
      node.hostAsksFor(wanted);
    }
  }

  private void hostMisses(int seed) {
    cache.hostAsksFor(Content.raw(seed, 5000));
    network.run(1);
  }

  @Test
  void aPeerIsPingedOnceAndTheHostSeesOnlyRepliesToItsOwnWants() {
    hostMisses(100);
    hostMisses(101);
    assertThat(first.wantsHeard())
        .filteredOn(want -> want.priority() <= 0)
        .extracting(Want::cancel)
        .containsExactly(false, true);
    assertThat(cache.leftForHost).flatMap(message -> message.presences()).hasSize(2 * 3);
  }

  @Test
  void anObserverPingsNobody() {
    cache.set(Options.MODE, "observe");
    hostMisses(100);
    assertThat(first.wantsHeard()).hasSize(1);
  }

  @Test
  void anAskerThatRunsTheAgentCountsAsACopy() {
    CacheNode other = meshOf(2).get(1);
    fillWith(List.of(block));
    lookUpAt(List.of(other), block, 60);
    network.run(1);
    Content next = Content.raw(2, 5000);
    origin.holding(next);
    cache.gate.onGetProviders(other.id, next.key().toBytes());
    cache.gate.onGetProviders(first.id, next.key().toBytes());
    network.run(5);
    assertThat(cache.caches(next)).isFalse();
    assertThat(cache.stats.get(Event.FETCH_ENOUGH_COPIES)).isOne();
  }

  @Test
  void farAgentsAreLeftToTheCachesNearThemUntilTheyAreStuck() {
    origin.holding(block);
    cache.hostAsksFor(Content.raw(2, 10));
    agentsWant(block, 8, 1);
    network.run(20);
    assertThat(cache.caches(block)).isFalse();
    network.run(10);
    network.caches.stream().skip(1).forEach(node -> node.hostAsksFor(block));
    network.run(3);
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void aSlowNetworkDoesNotMakeNearbyAgentsCopyUntilTheyAreStuck() {
    origin.holding(block);
    agentsWant(block, 2, 0);
    network.run(25);
    assertThat(origin.wantsHeard()).isEmpty();
    cache.gate.onGetProviders(first.id, block.key().toBytes());
    cache.gate.onGetProviders(second.id, block.key().toBytes());
    network.run(10);
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void aCrowdOfAgentsIsStillACrowd() {
    origin.holding(block);
    agentsWant(block, 5, 0);
    network.run(3);
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void agentsThatHaveNeverMetAreNotTakenForStrangers() {
    origin.holding(block);
    for (CacheNode node :
        List.of(new CacheNode(network, folder, "a"), new CacheNode(network, folder, "b"))) {
      node.link(cache);
      node.hostAsksFor(block);
    }
    network.run(10);
    assertThat(cache.caches(block)).isFalse();
  }

  @Test
  void aBlockThatOneAgentsHostAsksForOnceIsCachedByNobody() {
    origin.holding(block);
    List<CacheNode> others = meshOf(6).subList(1, 6);
    cache.hostAsksFor(block);
    others.forEach(node -> node.gate.onGetProviders(cache.id, block.key().toBytes()));
    network.run(60);
    assertThat(others).allMatch(node -> node.stats.get(Event.BITSWAP_REQUEST) == 1);
    assertThat(origin.wantsHeard()).filteredOn(want -> want.cid().equals(block.cid)).hasSize(1);
    assertThat(copiesOf(block)).isZero();
  }

  @Test
  void anotherCachesFetchIsNotACrowd() {
    CacheNode other = meshOf(2).get(1);
    origin.holding(block).blockDelay = Duration.ofSeconds(1);
    lookUpAt(List.of(other), block, 2);
    first.want(block);
    network.run(0.5);
    cache.gate.onGetProviders(other.id, block.key().toBytes());
    network.run(5);
    assertThat(other.caches(block)).isTrue();
    assertThat(cache.decisions()).isEmpty();
    assertThat(cache.stats.get(Event.BITSWAP_REQUEST)).isOne();
    assertThat(cache.stats.get(Event.DHT_REQUEST)).isZero();
  }

  /** Caches that have met, closest to the block first. */
  private List<CacheNode> acquainted(int count) {
    List<CacheNode> nodes = new ArrayList<>(meshOf(count));
    nodes.forEach(node -> node.hostAsksFor(Content.raw(nodes.indexOf(node), 10)));
    network.run(1);
    long key = Turns.positionOf(block.key());
    nodes.sort(
        (a, b) ->
            Long.compareUnsigned(
                Turns.positionOf(a.id.multihash()) ^ key,
                Turns.positionOf(b.id.multihash()) ^ key));
    origin.holding(block);
    return nodes;
  }

  @Test
  void theClosestCachesCopyAndMoreAsDemandGrows() {
    List<CacheNode> nodes = acquainted(8);
    lookUpAt(nodes, block, 3);
    network.run(5);
    assertThat(nodes).filteredOn(node -> node.caches(block)).isEqualTo(nodes.subList(0, 3));
    lookUpAt(nodes, block, 20);
    network.run(5);
    assertThat(nodes).filteredOn(node -> node.caches(block)).isEqualTo(nodes.subList(0, 5));
  }

  @Test
  void aFarCacheIsNotANearbyCopy() {
    List<CacheNode> nodes = meshOf(8);
    nodes.subList(4, 8).forEach(node -> node.region = 1);
    lookUpAt(acquainted(0), block, 3);
    network.run(8);
    assertThat(nodes.stream().filter(node -> node.caches(block)).map(node -> node.region))
        .containsExactly(0, 0, 0, 1, 1, 1);
  }

  @Test
  void copiesThatAReaderDoesNotFindAreNotEnough() {
    CacheNode farthest = acquainted(4).get(3);
    Reader reader = new Reader(network, "reader", farthest);
    lookUpAt(List.of(farthest), block, 1);
    reader.read(block.cid);
    network.run(1);
    assertThat(farthest.stats.get(Event.FETCH_ENOUGH_COPIES)).isOne();
    network.run(2);
    assertThat(reader.missing()).isEmpty();
  }

  @Test
  void readersThatHaveTheBlockAreNotCopies() {
    Stream.of(origin, first, second, neighbour("third")).forEach(peer -> peer.holding(block));
    crowdLooksUp(block);
    network.run(1);
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void aFalseClaimDoesNotPassForACopy() {
    origin.holding(block);
    neighbour("impostor").tell(Want.have(block.cid, Marks.CLAIM));
    network.run(0.1);
    crowdLooksUp(block);
    network.run(17);
    assertThat(cache.caches(block)).isTrue();
  }
}
