package io.startrail.cache.download;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Want;
import io.startrail.cache.Content;
import io.startrail.cache.Network;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.settings.Options;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FetchingTest extends SwarmCase {
  @ParameterizedTest
  @EnumSource(HashFunction.class)
  void fetchesOnceAndDeliversToTheCrowd(HashFunction function) {
    Content big = new Content(Cid.RAW, function, Content.raw(2, Block.MAX_BYTES).data);
    origin.holding(big);
    crowdWants(big);
    neighbour("third").want(big);
    network.run(1);

    assertThat(origin.blocksAskedFor()).containsExactly(big.cid);
    assertThat(first.received()).containsExactly(big.cid);
    assertThat(cache.stats.get(Event.SERVED_BYTES)).isEqualTo(3L * Block.MAX_BYTES);
    assertThat(cache.provided).containsExactly(big.key());
    assertThat(cache.gate.provides(big.key().toBytes())).isTrue();
    assertThat(cache.leftForHost).allMatch(m -> m.blocks().isEmpty() && m.presences().isEmpty());
    assertThat(cache.walks).isZero();
  }

  @Test
  void aProviderIsDialledBeforeItsWalkHasEnded() {
    cache.hangUp(origin);
    cache.walksEnd = false;
    network.providers.put(block.key(), List.of(origin));
    fillWith(List.of(block));
    assertThat(cache.dialled).containsExactly(origin);
  }

  @Test
  void repeatsCancelsIdentityAndMalformedKeysAreNotDemand() {
    origin.holding(block);
    first.want(block);
    first.want(block);
    second.tell(Want.cancel(block.cid));
    second.tell(Want.block(Cid.v1(Cid.RAW, Multihash.of(0, new byte[30])), 1));
    cache.gate.onGetProviders(first.id, block.key().toBytes());
    cache.gate.onGetProviders(second.id, new byte[] {0x12, 0x20, 1});
    network.run(2);

    assertThat(origin.messages).isEmpty();
    assertThat(cache.stats.get(Event.BITSWAP_REQUEST)).isEqualTo(2);
    assertThat(cache.stats.get(Event.IGNORED_IDENTITY)).isOne();
    assertThat(cache.stats.get(Event.IGNORED_MALFORMED)).isOne();
  }

  @Test
  void countsOnlyTheChosenProbes() {
    cache.set(Options.PROBES, "dht");
    origin.holding(block);
    crowdWants(block);
    network.run(1);
    assertThat(cache.caches(block)).isFalse();
    crowdLooksUp(block);
    network.run(1);
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void findsAProviderThatFilesBlocksByCodec() {
    Content node = Content.dagCbor(List.of());
    PlainPeer provider = new PlainPeer(network, "provider").holding(node);
    provider.conduct = PlainPeer.Conduct.KEYED_BY_CID;
    network.providers.put(node.key(), List.of(cache, provider));
    crowdLooksUp(node);
    network.run(2);
    assertThat(provider.blocksAskedFor()).endsWith(node.cid);
    assertThat(cache.caches(node)).isTrue();
  }

  @Test
  void aFailureCancelsItsWantsAndBacksOffForLongerEachTime() {
    crowdLooksUp(block);
    network.run(4);
    assertThat(cache.stats.get(Event.FETCH_NOT_FOUND)).isOne();
    assertThat(origin.wantsHeard()).last().isEqualTo(Want.cancel(block.cid));
    assertThat(cache.stats.get(Gauge.ACTIVE_FETCHES)).isZero();

    for (int second = 0; second < 60; second++) {
      crowdLooksUp(block);
      network.run(1);
    }
    // Three seconds each, after back-offs of 5, 10 and 20.
    assertThat(cache.walks).isEqualTo(4);
  }

  @Test
  void triesAgainForAskersThatWaitWithoutRepeatingThemselves() {
    crowdWants(block);
    network.run(4);
    assertThat(cache.stats.get(Event.FETCH_NOT_FOUND)).isOne();
    origin.holding(block);
    network.run(8);
    assertThat(first.received()).containsExactly(block.cid);
  }

  @Test
  void aSilentSourceMeetsTheDeadline() {
    origin.holding(block).conduct = PlainPeer.Conduct.STALLS;
    crowdWants(block);
    network.run(29);
    assertThat(cache.stats.get(Gauge.ACTIVE_FETCHES)).isOne();
    network.run(2);
    assertThat(cache.stats.get(Event.FETCH_TIMEOUT)).isOne();
    assertThat(origin.wantsHeard()).last().isEqualTo(Want.cancel(block.cid));
  }

  @Test
  void wrongBytesAreNeitherStoredNorServed() {
    origin.holding(block).conduct = PlainPeer.Conduct.LIES;
    crowdWants(block);
    network.run(5);
    assertThat(cache.stats.get(Event.DROPPED_WRONG_BLOCK)).isOne();
    assertThat(cache.stats.get(Gauge.CACHE_BLOCKS)).isZero();
    assertThat(first.received()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"STALLS", "LIES"})
  void movesOnFromABadSource(PlainPeer.Conduct conduct) {
    origin.holding(block).conduct = conduct;
    neighbour("distant").holding(block).region = 1;
    crowdWants(block);
    network.run(4);
    assertThat(origin.blocksAskedFor()).hasSize(1);
    assertThat(first.received()).containsExactly(block.cid);
  }

  @Test
  void aLateDuplicateIsNotHeldAgainstAnHonestSource() {
    origin.holding(block).blockDelay = Duration.ofSeconds(1);
    crowdWants(block);
    network.run(0.5);
    Content other = Content.raw(9, 5000);
    origin.send(cache, Message.ofBlocks(List.of(Block.of(other.cid, other.data))));
    network.run(1);
    assertThat(first.received()).containsExactly(block.cid);
    assertThat(cache.stats.get(Event.DROPPED_WRONG_BLOCK)).isZero();
    assertThat(origin.wantsHeard()).noneMatch(Want::cancel);
  }

  @Test
  void goesOnPastProvidersThatCannotBeDialled() {
    List<Network.Member> providers = new ArrayList<>();
    for (int i = 0; i < 15; i++) {
      providers.add(new PlainPeer(network, "gone" + i));
      providers.get(i).dropsDials = i % 3 > 0;
      providers.get(i).listens = false;
    }
    providers.add(new PlainPeer(network, "provider").holding(block));
    network.providers.put(block.key(), providers);
    crowdLooksUp(block);
    network.run(4);
    assertThat(cache.caches(block)).isTrue();
  }

  @Test
  void timeInTheQueueForAWalkDoesNotCount() {
    cache.walkTime = Duration.ofSeconds(20);
    Content.leaves(24, 10).forEach(this::crowdLooksUp);
    network.providers.put(block.key(), List.of(new PlainPeer(network, "provider").holding(block)));
    crowdLooksUp(block);
    network.run(85);
    assertThat(cache.caches(block)).isTrue();
    assertThat(cache.stats.get(Event.FETCH_TIMEOUT)).isZero();
  }

  @Test
  void fetchesNothingThatTheHostWouldNotLetItsAskersRead() {
    cache.authoriser = peer -> CompletableFuture.completedFuture(false);
    origin.holding(block);
    crowdWants(block);
    network.run(1);
    assertThat(origin.messages).isEmpty();
    assertThat(cache.stats.get(Event.SKIPPED_HOST_REFUSES)).isOne();
  }

  @Test
  void prefersTheSourceThatProvedFaster() {
    cache.set(Options.LIMIT_COPIES, "false");
    List<Content> blocks = Content.leaves(10, 5000);
    origin.holding(blocks).blockDelay = Duration.ofMillis(500);
    PlainPeer fast = neighbour("fast").holding(blocks);
    for (Content each : blocks) {
      crowdLooksUp(each);
      network.run(1);
    }
    assertThat(fast.blocksAskedFor()).hasSize(9);
  }

  @Test
  void asksARequesterBeforeTheOrigin() {
    cache.set(Options.LIMIT_COPIES, "false");
    origin.holding(block);
    first.holding(block);
    crowdLooksUp(block);
    network.run(1);
    assertThat(first.blocksAskedFor()).containsExactly(block.cid);
    assertThat(origin.blocksAskedFor()).isEmpty();
  }

  @Test
  void leavesAloneWhatTheHostHoldsOrCannotBeVerified() {
    cache.hostHolds.add(block.key());
    crowdWants(block);
    Want sha1 = Want.block(Cid.v1(Cid.RAW, Multihash.of(0x11, new byte[20])), 1);
    first.tell(sha1);
    second.tell(sha1);
    network.run(1);
    assertThat(origin.messages).isEmpty();
    assertThat(cache.leftForHost).hasSize(4);
    assertThat(cache.stats.get(Event.SKIPPED_HOST_HAS)).isOne();
    assertThat(cache.stats.get(Event.SKIPPED_UNSUPPORTED_HASH)).isOne();
  }

  @Test
  void sharesABlockThatTheHostComesToWantAndCancelsNothing() {
    origin.holding(block).blockDelay = Duration.ofMillis(500);
    crowdLooksUp(block);
    network.run(0.2);
    cache.hostWants.add(block.key());
    network.run(1);
    assertThat(cache.caches(block)).isTrue();
    assertThat(cache.leftForHost).anyMatch(message -> message.blocks().size() == 1);
    assertThat(first.wantsHeard())
        .filteredOn(want -> want.key().equals(block.key()))
        .isNotEmpty()
        .noneMatch(Want::cancel);
  }

  @Test
  void boundsDownloadsAndKeepsUnderNabusBanLimit() {
    cache.set(Options.FETCH_CONCURRENCY, "64");
    List<Content> blocks = Content.leaves(100, 2000);
    origin.holding(blocks).blockDelay = Duration.ofSeconds(1);
    blocks.forEach(this::crowdLooksUp);
    network.run(0.9);
    assertThat(origin.blocksAskedFor()).hasSize(32);
    network.run(5);
    assertThat(blocks).allMatch(cache::caches);
    assertThat(origin.messages)
        .allMatch(m -> m.wants().stream().filter(w -> w.type() == Want.Type.BLOCK).count() <= 10);
  }

  @Test
  void keepsToTheFetchRate() {
    cache.set(Options.FETCH_RATE, "100kB");
    List<Content> blocks = Content.leaves(40, 50_000);
    origin.holding(blocks);
    blocks.forEach(this::crowdLooksUp);
    network.run(10);
    assertThat(origin.bytesSent).isBetween(900_000L, 1_200_000L);
  }

  @Test
  void onePeerCausesOnlySoManyFetches() {
    cache.set(Options.FETCHES_PER_PEER, "5");
    Content.leaves(20, 10).forEach(this::crowdLooksUp);
    network.run(1);
    assertThat(cache.stats.get(Event.SKIPPED_PEER_LIMIT)).isEqualTo(15);
  }

  @Test
  void newPeerIdsDoNotLiftAPublicSubnetsLimit() throws Exception {
    cache.set(Options.FETCHES_PER_SUBNET, "5");
    for (Content each : Content.leaves(20, 10)) {
      cache.peerAddress = InetAddress.getByAddress(new byte[] {(byte) 203, 0, 113, each.data[0]});
      cache.gate.onGetProviders(first.id, each.key().toBytes());
      cache.gate.onGetProviders(neighbour(each.cid.toString()).id, each.key().toBytes());
      network.run(0.01);
    }
    assertThat(cache.stats.get(Event.SKIPPED_PEER_LIMIT)).isEqualTo(15);
  }

  @Test
  void aFloodingPeerLosesOnlyItsOwnEvents() {
    PlainPeer flooder = neighbour("flooder");
    Content.leaves(20_000, 8)
        .forEach(junk -> cache.gate.onGetProviders(flooder.id, junk.key().toBytes()));
    fillWith(List.of(block));
    assertThat(cache.stats.get(Event.DROPPED_EVENT)).isEqualTo(20_000 - 2048);
  }
}
