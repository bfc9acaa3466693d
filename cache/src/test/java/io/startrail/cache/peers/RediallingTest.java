package io.startrail.cache.peers;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Want;
import io.startrail.cache.Content;
import io.startrail.cache.PlainPeer;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.report.Event;
import io.startrail.cache.settings.Options;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RediallingTest extends SwarmCase {
  private int reads;

  private void hostReadsFrom(PlainPeer... holders) {
    Content content = Content.raw(100 + reads++, 5000);
    List.of(holders).forEach(holder -> holder.holding(content));
    cache.hostAsksFor(content);
    network.run(1);
    cache.hostWants.clear();
  }

  private void hostMisses() {
    hostReadsFrom();
  }

  private List<PlainPeer> neighbours(int count, int region) {
    List<PlainPeer> peers =
        IntStream.range(0, count).mapToObj(i -> neighbour("peer" + region + "-" + i)).toList();
    peers.forEach(peer -> peer.region = region);
    return peers;
  }

  @Test
  void aPeerThatHadEveryBlockIsDialledWhenNoNeighbourHasTheNext() {
    hostReadsFrom(origin);
    cache.hangUp(origin, second);
    hostMisses();
    assertThat(cache.dialled).containsExactly(origin);
    assertThat(cache.stats.get(Event.REDIALLED)).isOne();
  }

  @Test
  void nobodyIsDialledForABlockThatANeighbourHas() {
    hostReadsFrom(origin);
    cache.hangUp(origin);
    hostReadsFrom(second);
    assertThat(cache.dialled).isEmpty();
  }

  @Test
  void aPeerThatLackedABlockIsNotDialledAgain() {
    hostReadsFrom(origin);
    hostMisses();
    cache.hangUp(origin);
    hostMisses();
    assertThat(cache.dialled).isEmpty();
  }

  @Test
  void anEarlierAskerIsDialledInPlaceOfTheOrigin() {
    hostReadsFrom(origin);
    first.want(block);
    network.run(1);
    cache.hangUp(origin, first);
    cache.hostAsksFor(block);
    network.run(1);
    assertThat(cache.dialled).containsExactly(first);
  }

  @Test
  void nearPeersAreDialledWhenOnlyAFarOneHasTheBlock() {
    List<PlainPeer> far = neighbours(6, 1);
    hostMisses();
    cache.hangUp(first, second, far.get(0));
    hostReadsFrom(far.get(1));
    assertThat(cache.dialled).containsExactlyInAnyOrder(first, second);
  }

  @Test
  void aPeerWithNoAddressIsNeverDialledAndOneThatRefusesOnlyOnce() {
    first.listens = false;
    hostReadsFrom(origin, first);
    cache.hangUp(origin, first);
    origin.listens = false;
    hostMisses();
    network.run(20);
    hostMisses();
    assertThat(cache.dialled).containsExactly(origin);
    assertThat(cache.stats.get(Event.REDIAL_FAILED)).isOne();
  }

  @Test
  void dialsAreRationed() {
    List<PlainPeer> holders = neighbours(200, 0);
    hostReadsFrom(holders.toArray(PlainPeer[]::new));
    holders.forEach(cache::hangUp);
    for (int seed = 0; seed < 60; seed++) {
      cache.hostAsksFor(Content.raw(seed, 10));
    }
    network.run(1);
    assertThat(cache.dialled).hasSize(60);
  }

  @Test
  void oneRoundOfNeighboursServesAllOfAFilesBlocksAndEarlierAskersGoFirst() {
    neighbours(40, 1);
    List<PlainPeer> near = neighbours(30, 0);
    hostMisses();
    near.get(29).want(block);
    network.run(1);
    near.forEach(cache::hangUp);
    cache.hostAsksFor(block);
    Content.leaves(5, 10).forEach(cache::hostAsksFor);
    network.run(1);
    assertThat(cache.dialled).hasSize(12).startsWith(near.get(29));
  }

  @Test
  void failedDialsMakeItPause() {
    neighbours(120, 1);
    List<PlainPeer> near = neighbours(100, 0);
    hostMisses();
    near.forEach(cache::hangUp);
    near.forEach(peer -> peer.listens = false);
    for (int round = 0; round < 30; round++) {
      hostMisses();
    }
    assertThat(cache.dialled).hasSize(12);
  }

  @Test
  void theCachesOwnFetchTriesAProvenSourceWhileTheDhtIsWalked() {
    fillWith(List.of(block));
    cache.hangUp(origin);
    cache.walksEnd = false;
    fillWith(List.of(Content.raw(2, 5000)));
    assertThat(cache.dialled).containsExactly(origin);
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
  void aPeerIsPingedOnceAndTheHostSeesOnlyRepliesToItsOwnWants() {
    hostMisses();
    hostMisses();
    assertThat(first.wantsHeard())
        .filteredOn(want -> want.priority() <= 0)
        .extracting(Want::cancel)
        .containsExactly(false, true);
    assertThat(cache.leftForHost).flatMap(message -> message.presences()).hasSize(2 * 3);
  }

  @Test
  void canBeSwitchedOff() {
    cache.set(Options.REDIAL, "false");
    hostReadsFrom(origin);
    cache.hangUp(origin);
    hostMisses();
    assertThat(cache.dialled).isEmpty();
  }

  @Test
  void anObserverSendsAndDialsNothing() {
    hostReadsFrom(origin);
    cache.set(Options.MODE, "observe").hangUp(origin);
    PlainPeer newcomer = neighbour("newcomer");
    hostMisses();
    assertThat(cache.dialled).isEmpty();
    assertThat(newcomer.wantsHeard()).hasSize(1);
  }
}
