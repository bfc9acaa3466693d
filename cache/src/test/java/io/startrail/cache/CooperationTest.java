package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Want;
import io.startrail.cache.fetch.Marks;
import io.startrail.cache.report.Event;
import io.startrail.cache.settings.Options;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class CooperationTest extends SwarmCase {
  private List<CacheNode> meshOf(int size) {
    for (int i = 1; i < size; i++) {
      CacheNode node = new CacheNode(network, folder, "cache" + i);
      network.caches.subList(0, i).forEach(node::link);
      node.link(origin);
    }
    return network.caches;
  }

  private List<CacheNode> chainOf(int size) {
    for (int i = 1; i < size; i++) {
      CacheNode previous = network.caches.get(i - 1);
      new CacheNode(network, folder, "cache" + i).link(previous, origin);
    }
    return network.caches;
  }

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

  private void lookUpAt(List<CacheNode> nodes, Content wanted, int askers) {
    for (int i = 0; i < askers; i++) {
      PlainPeer asker = new PlainPeer(network, "asker" + i);
      nodes.forEach(node -> node.gate.onGetProviders(asker.id, wanted.key().toBytes()));
    }
  }

  private long copiesOf(Content wanted) {
    return network.caches.stream().filter(node -> node.caches(wanted)).count();
  }

  @Test
  void theOriginSendsAFileOnceHoweverManyCachesCopyIt() {
    List<Content> leaves = Content.leaves(16, 20_000);
    Content root = Content.file(leaves);
    origin.holding(root).holding(leaves).blockDelay = Duration.ofMillis(300);
    lookUpAt(meshOf(12), root, 60);
    network.run(10);
    assertThat(leaves).allMatch(leaf -> copiesOf(leaf) == 12);
    assertThat(origin.blocksAskedFor()).hasSize(17);
  }

  @Test
  void withoutTurnsEveryCacheGoesToTheOrigin() {
    origin.holding(block).blockDelay = Duration.ofMillis(300);
    meshOf(6).forEach(node -> node.set(Options.TAKE_TURNS, "false"));
    lookUpAt(network.caches, block, 60);
    network.run(2);
    assertThat(origin.blocksAskedFor()).hasSize(6);
  }

  @Test
  void aLatecomerWaitsForADownloadUnderWay() {
    origin.holding(block).blockDelay = Duration.ofSeconds(2);
    for (CacheNode node : meshOf(6)) {
      lookUpAt(List.of(node), block, 60);
      network.run(0.2);
    }
    network.run(3);
    assertThat(copiesOf(block)).isEqualTo(6);
    assertThat(origin.blocksAskedFor()).hasSize(1);
  }

  @Test
  void aClaimIsRelayedToCachesThatDoNotKnowTheClaimer() {
    origin.holding(block).blockDelay = Duration.ofSeconds(2);
    CacheNode middle = meshOf(2).get(1);
    CacheNode far = new CacheNode(network, folder, "far");
    far.link(middle, origin);
    for (CacheNode node : List.of(cache, middle, far)) {
      lookUpAt(List.of(node), block, 60);
      network.run(0.3);
    }
    network.run(3);
    assertThat(copiesOf(block)).isEqualTo(3);
    assertThat(origin.blocksAskedFor()).hasSize(1);
  }

  @Test
  void noCacheQueuesBlocksAtASlowOriginWhileOthersStandIdle() {
    List<Content> leaves = Content.leaves(4, 2000);
    origin.holding(leaves).conduct = PlainPeer.Conduct.STALLS;
    List<CacheNode> nodes = meshOf(4);
    leaves.forEach(leaf -> lookUpAt(List.of(cache), leaf, 60));
    network.run(0.1);
    leaves.forEach(leaf -> lookUpAt(nodes, leaf, 60));
    network.run(2);
    assertThat(origin.openWantBlocks.values()).hasSize(4).allMatch(open -> open.size() == 1);
  }

  @Test
  void aCacheThatFollowsAClaimHasTheBlockOneHopAfterTheClaimer() {
    origin.holding(block).blockDelay = Duration.ofSeconds(2);
    CacheNode follower = new CacheNode(network, folder, "follower");
    PlainPeer third = new PlainPeer(network, "third");
    PlainPeer fourth = new PlainPeer(network, "fourth");
    follower.link(cache, third, fourth);
    crowdWants(block);
    network.run(0.5);
    third.want(block);
    fourth.want(block);
    while (!cache.caches(block) && network.now < Duration.ofSeconds(5).toNanos()) {
      network.run(0.005);
    }
    network.run(0.015);
    assertThat(follower.caches(block)).isTrue();
    network.run(1);
    assertThat(follower.stats.get(Event.FETCHED_BYTES)).isEqualTo(block.data.length);
  }

  @Test
  void aClaimIsRelayedOverThreeCachesBetween() {
    origin.holding(block).blockDelay = Duration.ofSeconds(2);
    chainOf(5)
        .forEach(
            node -> {
              lookUpAt(List.of(node), block, 60);
              network.run(0.3);
            });
    network.run(3);
    assertThat(copiesOf(block)).isEqualTo(5);
    assertThat(origin.blocksAskedFor()).hasSize(1);
  }

  @Test
  void aRelayDiesOutWhenItsClaimIsWithdrawn() {
    origin.holding(block);
    PlainPeer claimer = neighbour("claimer");
    List<CacheNode> nodes = meshOf(4);
    claimer.tell(Want.have(block.cid, Marks.CLAIM));
    lookUpAt(List.of(cache), block, 60);
    network.run(0.3);
    lookUpAt(nodes, block, 60);
    network.run(2);
    assertThat(origin.blocksAskedFor()).isEmpty();
    claimer.tell(Want.cancel(block.cid));
    network.run(2);
    assertThat(copiesOf(block)).isEqualTo(4);
    assertThat(origin.blocksAskedFor()).hasSize(1);
  }

  @Test
  void aFollowerTurnsElsewhereWhenItsLeaderEndsEmptyHanded() {
    origin.holding(block);
    PlainPeer claimer = neighbour("claimer");
    claimer.tell(Want.have(block.cid, Marks.CLAIM));
    crowdWants(block);
    network.run(1);
    assertThat(claimer.blocksAskedFor()).containsExactly(block.cid);
    claimer.tell(Want.cancel(block.cid));
    network.run(0.5);
    assertThat(first.received()).containsExactly(block.cid);
  }

  @Test
  void aLatecomerStaysOffAnOriginWhoseBlocksKeepComing() {
    List<Content> leaves = Content.leaves(16, 20_000);
    Content root = Content.file(leaves);
    origin.holding(root).holding(leaves).blockDelay = Duration.ofMillis(300);
    List<CacheNode> nodes = meshOf(6);
    lookUpAt(List.of(cache), root, 60);
    network.run(0.8);
    lookUpAt(nodes, root, 60);
    network.run(10);
    assertThat(leaves).allMatch(leaf -> copiesOf(leaf) == 6);
    assertThat(nodes).filteredOn(origin.downloaders::contains).containsExactly(cache);
  }

  @Test
  void copiesFollowDemand() {
    origin.holding(block);
    lookUpAt(meshOf(10), block, 3);
    network.run(5);
    assertThat(copiesOf(block)).isOne();
    lookUpAt(network.caches, block, 12);
    network.run(5);
    assertThat(copiesOf(block)).isEqualTo(3);
  }

  @Test
  void aRootThatArrivesInPlaceOfAHaveIsWeighedLikeAnyBlock() {
    Content root = Content.file(List.of(block));
    origin.holding(root, block).inlineBytes = 1024;
    lookUpAt(meshOf(10), root, 3);
    network.run(5);
    assertThat(copiesOf(block)).isOne();
  }

  @Test
  void enoughCopiesAreNotCountedAgainUntilDemandGrows() {
    origin.holding(block);
    lookUpAt(meshOf(4), block, 2);
    network.run(5);
    origin.messages.clear();
    lookUpAt(network.caches, block, 4);
    network.run(5);
    assertThat(origin.messages).isEmpty();
  }

  @Test
  void aFarCopyIsNotANearbyOne() {
    origin.holding(block).region = 2;
    List<CacheNode> nodes = meshOf(6);
    nodes.subList(3, 6).forEach(node -> node.region = 1);
    lookUpAt(nodes, block, 3);
    network.run(8);
    assertThat(nodes.stream().filter(node -> node.caches(block)).map(node -> node.region))
        .containsExactlyInAnyOrder(0, 1);
    assertThat(origin.blocksAskedFor()).hasSize(1);
  }

  @Test
  void copiesThatAnAskerCannotReachAreNotEnough() {
    origin.holding(block);
    lookUpAt(meshOf(2).subList(1, 2), block, 2);
    network.run(1);
    cache.gate.onGetProviders(second.id, block.key().toBytes());
    first.want(block);
    network.run(1);
    assertThat(cache.stats.get(Event.FETCH_ENOUGH_COPIES)).isOne();
    network.run(3);
    assertThat(first.received()).containsExactly(block.cid);
  }

  @Test
  void aCrowdThatWasServedElsewhereStillMakesACopy() {
    origin.holding(block);
    lookUpAt(meshOf(2).subList(1, 2), block, 2);
    network.run(1);
    crowdWants(block);
    network.run(0.015);
    first.tell(Want.cancel(block.cid));
    second.tell(Want.cancel(block.cid));
    network.run(1);
    assertThat(cache.caches(block)).isTrue();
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
  void aFalseClaimPassesForOneCopyAndNoMore() {
    origin.holding(block);
    neighbour("impostor").tell(Want.have(block.cid, Marks.CLAIM));
    network.run(0.1);
    lookUpAt(List.of(cache), block, 4);
    network.run(1);
    assertThat(cache.stats.get(Event.FETCH_ENOUGH_COPIES)).isOne();
    lookUpAt(List.of(cache), block, 5);
    network.run(17);
    assertThat(cache.caches(block)).isTrue();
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
    assertThat(cache.engine.snapshot(1).decisions()).isEmpty();
    assertThat(cache.stats.get(Event.BITSWAP_REQUEST)).isOne();
    assertThat(cache.stats.get(Event.DHT_REQUEST)).isZero();
  }

  @Test
  void aFalseClaimOnlyDelaysAndSoonNotEvenThat() {
    PlainPeer impostor = neighbour("impostor");
    List<Content> blocks = Content.leaves(4, 2000);
    origin.holding(blocks);
    for (Content each : blocks) {
      impostor.tell(Want.have(each.cid, Marks.CLAIM));
      crowdWants(each);
      network.run(each.equals(blocks.get(3)) ? 1 : 17);
      assertThat(cache.caches(each)).isTrue();
    }
  }
}
