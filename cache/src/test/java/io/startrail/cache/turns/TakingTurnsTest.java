package io.startrail.cache.turns;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Want;
import io.startrail.cache.CacheNode;
import io.startrail.cache.Content;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.settings.Options;
import io.startrail.cache.wants.Marks;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TakingTurnsTest extends SwarmCase {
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
  void aFollowerTurnsElsewhereWhenItsLeaderEndsEmptyHanded() {
    origin.holding(block);
    PlainPeer claimer = neighbour("claimer");
    claimer.tell(Want.have(block.cid, Marks.CLAIM));
    crowdWants(block);
    network.run(1);
    assertThat(origin.blocksAskedFor()).isEmpty();
    claimer.tell(Want.cancel(block.cid));
    network.run(0.5);
    assertThat(first.received()).containsExactly(block.cid);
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

  @Test
  void cachesTakeDifferentBlocksOfASlowOriginTwoAtATime() {
    List<Content> leaves = Content.leaves(12, 2000);
    Content root = Content.file(leaves);
    origin.holding(root).holding(leaves).inlineBytes = 1024;
    origin.blockDelay = Duration.ofSeconds(2);
    lookUpAt(meshOf(3), root, 2);
    network.run(3.5);
    assertThat(origin.blocksAskedFor())
        .filteredOn(cid -> !cid.equals(root.cid))
        .hasSize(6)
        .doesNotHaveDuplicates();
    network.run(4);
    assertThat(leaves).allMatch(leaf -> copiesOf(leaf) == 3);
  }

  @Test
  void aSlowOriginIsToldOfEveryMissingBlockAndAFastOneIsNot() {
    for (Duration delay : List.of(Duration.ZERO, Duration.ofSeconds(2))) {
      List<Content> leaves =
          IntStream.range(0, 12)
              .mapToObj(i -> Content.raw(i + delay.toSecondsPart() * 20, 2000))
              .toList();
      Content root = Content.file(leaves);
      origin.holding(root).holding(leaves).blockDelay = delay;
      crowdLooksUp(root);
      network.run(3);
      assertThat(
              origin.wantsHeard().stream()
                  .filter(want -> want.type() == Want.Type.HAVE && !want.cancel())
                  .map(Want::cid)
                  .filter(cid -> leaves.stream().anyMatch(leaf -> leaf.cid.equals(cid)))
                  .distinct())
          .hasSize(delay.isZero() ? 0 : 4);
    }
  }

  @Test
  void theClosestCacheWaitsForNobodyAndTheWaitGrowsWithTheLogOfTheRank() {
    assertThat(Turns.rank(0b0110, LongStream.of(0b0111, 0b1000, 0b0100), 0b0100)).isOne();
    assertThat(Turns.rank(-1, LongStream.of(1), 0)).isOne();
    assertThat(IntStream.of(0, 1, 2, 3, 4).mapToLong(rank -> Turns.delay(rank, 10)))
        .containsExactly(0L, 10L, 20L, 20L, 30L);
  }

  @Test
  void closerCachesCountAsCopiesOnlyFromTheThird() {
    assertThat(new Copies(0, 0, 2).coveredDemand(4, 2)).isZero();
    assertThat(new Copies(1, 0, 2).coveredDemand(4, 2)).isEqualTo(4);
    assertThat(new Copies(0, 0, 3).coveredDemand(4, 2)).isEqualTo(12);
    assertThat(new Copies(0, 5, 0).coveredDemand(4, 2)).isEqualTo(6);
  }
}
