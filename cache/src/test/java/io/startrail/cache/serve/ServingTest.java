package io.startrail.cache.serve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.startrail.addresses.IpText;
import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.CacheNode;
import io.startrail.cache.Content;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.report.Event;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ServingTest extends SwarmCase {
  @Test
  void answersUnderTheAskersCidAndLeavesTheRestToTheHost() {
    fillWith(List.of(block));
    cache.leftForHost.clear();
    Cid v0 = Cid.v0(block.key());
    Want miss = Want.block(Content.raw(9, 10).cid, 1);
    first.tell(Want.block(v0, 1), miss);
    second.tell(Want.have(block.cid, 1));
    network.run(1);

    assertThat(first.received()).containsExactly(v0);
    assertThat(second.presences()).containsExactly(new Presence(block.cid, true));
    assertThat(cache.leftForHost).containsExactly(Message.ofWants(List.of(miss)));
    assertThat(cache.gate.isReader(first.id)).isTrue();
    assertThat(cache.gate.isReader(origin.id)).isFalse();
  }

  @Test
  void aReaderThatAsksUnderTwoCidsIsAnsweredUnderEach() {
    fillWith(List.of(block));
    Cid v0 = Cid.v0(block.key());
    first.tell(Want.block(v0, 1), Want.block(block.cid, 1));
    network.run(1);
    assertThat(first.received()).containsExactlyInAnyOrder(v0, block.cid);
  }

  @Test
  void lendsTheHostACachedBlockWithoutCountingIt() {
    fillWith(List.of(block));
    CompletableFuture<Block> held = cache.gate.read(block.cid);
    CompletableFuture<Block> absent = cache.gate.read(Content.raw(9, 10).cid);
    network.run(0.1);
    assertThat(held).isCompletedWithValue(Block.of(block.cid, block.data));
    assertThat(absent).isCompletedWithValue(null);
    assertThat(cache.stats.get(Event.HIT)).isZero();
  }

  @Test
  void aMissReachesTheHostAsTheSameInstance() {
    Message miss = Message.ofWants(List.of(Want.block(block.cid, 1)));
    assertThat(cache.gate.onBitswap(first.id, miss)).isSameAs(miss);
  }

  @Test
  void deliversOnlyToWantsThatAreStillOpen() {
    origin.holding(block).blockDelay = Duration.ofSeconds(1);
    PlainPeer replaces = neighbour("replaces");
    PlainPeer leaves = neighbour("leaves");
    List.of(first, second, replaces, leaves).forEach(peer -> peer.want(block));
    network.run(0.5);
    second.tell(Want.cancel(block.cid));
    replaces.send(cache, new Message(List.of(), true, List.of(), List.of()));
    cache.gate.onDisconnect(leaves.id);
    network.run(1);
    assertThat(first.received()).containsExactly(block.cid);
    assertThat(cache.stats.get(Event.SERVED_BLOCKS)).isOne();
  }

  @Test
  void saysDontHaveForABlockOnItsWayOnlyIfItFailsToCome() {
    origin.holding(block).conduct = PlainPeer.Conduct.STALLS;
    crowdLooksUp(block);
    network.run(1);
    first.want(block);
    network.run(20);
    assertThat(first.presences()).isEmpty();
    network.run(11);
    assertThat(first.presences()).containsExactly(new Presence(block.cid, false));
  }

  @Test
  void deliveryToWaitingPeersCanBeSwitchedOff() {
    cache.set(Options.DELIVER_TO_WAITING, "false");
    origin.holding(block);
    crowdWants(block);
    network.run(1);
    assertThat(cache.caches(block)).isTrue();
    assertThat(first.received()).isEmpty();
  }

  @Test
  void sharesNothingUnlessTheHostSaysYes() {
    fillWith(List.of(block));
    List<CompletableFuture<Boolean>> verdicts =
        List.of(
            CompletableFuture.completedFuture(false),
            CompletableFuture.failedFuture(new IllegalStateException()),
            new CompletableFuture<>());
    for (CompletableFuture<Boolean> verdict : verdicts) {
      cache.authoriser = peer -> verdict;
      first.want(block);
      second.tell(Want.have(block.cid, 1));
      network.run(12);
    }
    assertThat(first.received()).isEmpty();
    assertThat(first.presences()).hasSize(3).noneMatch(Presence::have);
    assertThat(second.presences()).hasSize(3).noneMatch(Presence::have);
  }

  @Test
  void stalledReadersHoldBoundedMemoryAndHoldUpNobody() {
    List<Content> blocks = Content.leaves(4, Block.MAX_BYTES);
    fillWith(blocks);
    List<PlainPeer> stalledReaders =
        IntStream.range(0, 20).mapToObj(i -> neighbour("stalled" + i)).toList();
    for (PlainPeer stalled : stalledReaders) {
      stalled.reads = false;
      blocks.forEach(stalled::want);
    }
    network.run(1);
    assertThat(cache.stalledSends).hasSize(15);

    blocks.forEach(first::want);
    network.run(10);
    assertThat(first.received()).hasSize(4);
    assertThat(cache.stalledSends.stream().filter(send -> !send.isDone())).hasSizeLessThan(16);
    assertThat(cache.stats.get(Event.DROPPED_SLOW_READER)).isPositive();

    stalledReaders.forEach(reader -> reader.reads = true);
    cache.stalledSends.forEach(send -> send.completeExceptionally(new IOException("reset")));
    network.run(31);
    assertThat(stalledReaders).allMatch(reader -> reader.received().size() == 4);
  }

  @Test
  void pushesOneBlockOfASiteAfterEachCancel() {
    List<Content> leaves = Content.leaves(3, 5000);
    Content root = Content.file(leaves);
    origin.holding(leaves).holding(root);
    cache.set(Options.SITES, root.cid.toString());
    network.run(5);
    first.tell(Want.cancel(root.cid));
    for (Content each : leaves) {
      Stream.of(first, second).forEach(peer -> peer.tell(Want.have(each.cid, 1)));
    }
    network.run(2);
    assertThat(first.received()).hasSize(1);
    first.tell(Want.cancel(first.received().get(0)));
    network.run(0.15);
    assertThat(first.received()).hasSize(2).doesNotHaveDuplicates();
    assertThat(second.received()).as("a peer that never cancels").isEmpty();
  }

  @Test
  void aSitesBlockGoesWithItsHaveToKuboAndNotAgainForAWantThatCrossedIt() {
    Content root = Content.file(List.of(block));
    origin.holding(root, block);
    cache.set(Options.SITES, root.cid.toString());
    network.run(5);
    first.tell(Want.have(block.cid, Integer.MAX_VALUE));
    second.tell(Want.have(block.cid, 1));
    network.run(1);
    first.tell(Want.block(block.cid, Integer.MAX_VALUE));
    network.run(1);
    assertThat(first.received()).containsExactly(block.cid);
    assertThat(second.received()).isEmpty();

    first.tell(Want.block(block.cid, Integer.MAX_VALUE));
    network.run(1);
    assertThat(first.received()).as("after asking again").hasSize(2);
  }

  @Test
  void cachesThatShareASiteDoNotEachSendEveryBlock() {
    Content root = Content.file(List.of(block));
    origin.holding(root, block);
    List<CacheNode> siblings = meshOf(2);
    for (CacheNode each : siblings) {
      each.provides =
          key -> {
            network.providers.put(key, List.copyOf(siblings));
            return CompletableFuture.completedFuture(null);
          };
      each.set(Options.SITES, root.cid.toString());
    }
    network.run(30);
    first.tell(Want.have(block.cid, Integer.MAX_VALUE));
    network.run(1);
    assertThat(first.presences()).contains(new Presence(block.cid, true));
    assertThat(first.received()).isEmpty();
  }

  @Test
  void leavesThatAreAskedForTogetherComeInTheFilesOrder() {
    List<Content> leaves = Content.leaves(4, 5000);
    Content root = Content.file(leaves);
    origin.holding(leaves);
    fillWith(List.of(root));
    first.want(root);
    network.run(1);
    first.messages.clear();
    first.tell(
        Stream.of(2, 0, 3, 1).map(i -> Want.block(leaves.get(i).cid, 1)).toArray(Want[]::new));
    network.run(1);
    assertThat(first.received()).isEqualTo(leaves.stream().map(leaf -> leaf.cid).toList());
  }

  @Test
  void aReaderHasAllOfKubosTenLeavesUnderWayAtOnce() {
    List<Content> leaves = Content.leaves(20, 256 << 10);
    fillWith(leaves);
    first.reads = false;
    leaves.forEach(first::want);
    network.run(1);
    assertThat(cache.stalledSends).hasSize(12);
  }

  /** Kubo does not repeat a want for which it has heard HAVE. */
  @Test
  void aBlockWhoseSendFailedIsSentAgainUnasked() {
    fillWith(List.of(block));
    first.reads = false;
    first.want(block);
    network.run(1);
    first.reads = true;
    cache.stalledSends.get(0).completeExceptionally(new IOException("the stream was reset"));
    network.run(2);
    assertThat(first.received()).containsExactly(block.cid);
  }

  @Test
  void aReaderWhoseSendsAllFailIsGivenUpOn() {
    fillWith(List.of(block));
    first.reads = false;
    first.want(block);
    for (int i = 0; i < 10; i++) {
      network.run(2);
      cache.stalledSends.forEach(send -> send.completeExceptionally(new IOException("reset")));
    }
    assertThat(cache.stalledSends).hasSize(3);
  }

  @Test
  void saysHaveAheadOfASitesBlockOnlyToAReaderThatAsksAsKuboDoes() {
    Content ofSite = Content.raw(7, 5000);
    Content other = Content.raw(8, 5000);
    Content root = Content.file(List.of(ofSite));
    fillWith(List.of(other));
    origin.holding(root, ofSite);
    cache.set(Options.SITES, root.cid.toString());
    network.run(5);
    first.tell(Want.block(ofSite.cid, Integer.MAX_VALUE), Want.block(other.cid, Integer.MAX_VALUE));
    second.tell(Want.block(ofSite.cid, 1));
    network.run(1);

    Presence greeting = new Presence(root.cid, true);
    assertThat(first.presences()).containsExactly(greeting, new Presence(ofSite.cid, true));
    assertThat(first.received()).containsExactlyInAnyOrder(ofSite.cid, other.cid);
    assertThat(second.presences()).containsExactly(greeting);
    assertThat(second.received()).containsExactly(ofSite.cid);
  }

  @Test
  void saysHaveAheadOfAnyBlockToAKuboOnItsLan() {
    Content large = Content.raw(7, 5000);
    fillWith(List.of(large));
    cache.peerAddress = IpText.parse("192.168.1.7");
    first.tell(Want.block(large.cid, Integer.MAX_VALUE));
    network.run(1);

    assertThat(first.presences()).containsExactly(new Presence(large.cid, true));
    assertThat(first.received()).containsExactly(large.cid);
  }

  @Test
  void pushesNoBlockThatIsOnlyPopular() {
    fillWith(List.of(block));
    first.tell(Want.cancel(Content.raw(100, 5000).cid));
    first.tell(Want.have(block.cid, Integer.MAX_VALUE));
    network.run(2);
    assertThat(first.presences()).contains(new Presence(block.cid, true));
    assertThat(first.received()).isEmpty();
  }

  @Test
  void keepsToTheServeRate() {
    List<Content> blocks = Content.leaves(40, 50_000);
    fillWith(blocks);
    cache.set(Options.SERVE_RATE, "100kB");
    blocks.forEach(this::crowdWants);
    network.run(10);
    assertThat(cache.stats.get(Event.SERVED_BYTES)).isBetween(900_000L, 1_250_000L);
    assertThat(first.received().size()).isCloseTo(second.received().size(), within(3));
  }

  @Test
  void providesTheHottestFirstAndAgainAfter22Hours() {
    CompletableFuture<Void> slowDht = new CompletableFuture<>();
    cache.provides = key -> slowDht;
    List<Content> blocks = Content.leaves(8, 100);
    fillWith(blocks);
    assertThat(cache.provided).hasSize(4);
    Content hottest = blocks.get(7);
    neighbour("third").want(hottest);
    network.run(1);
    slowDht.complete(null);
    network.run(1);
    assertThat(cache.provided).hasSize(8).element(4).isEqualTo(hottest.key());

    network.skip(Duration.ofHours(21));
    network.run(10);
    assertThat(cache.provided).hasSize(8);
    network.skip(Duration.ofHours(1));
    network.run(10);
    assertThat(cache.provided).hasSize(16);
  }

  @Test
  void retriesAFailedProvide() {
    cache.provides = key -> CompletableFuture.failedFuture(new IllegalStateException());
    fillWith(List.of(block));
    cache.provides = key -> CompletableFuture.completedFuture(null);
    network.run(10);
    assertThat(cache.stats.get(Event.PROVIDE_FAILED)).isPositive();
    assertThat(cache.stats.get(Event.PROVIDED)).isOne();
  }
}
