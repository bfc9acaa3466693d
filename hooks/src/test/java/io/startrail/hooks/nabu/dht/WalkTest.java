package io.startrail.hooks.nabu.dht;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WalkTest {
  private static final byte[] KEY = {1, 2, 3};
  private static final List<Provider> PEERS =
      IntStream.range(0, 500).mapToObj(WalkTest::peer).toList();
  private static final PeerId SELF = peer(-1).peer();

  private final List<Provider> asked = new ArrayList<>();

  private static Provider peer(int number) {
    byte[] seed = ByteBuffer.allocate(4).putInt(number).array();
    return new Provider(new PeerId(HashFunction.SHA2_256.hash(seed)), List.of());
  }

  private static BigInteger distance(Provider peer, byte[] key) {
    return Walk.position(peer.peer().toBytes()).xor(Walk.position(key));
  }

  private static List<Provider> closest(List<Provider> peers) {
    return peers.stream()
        .sorted(Comparator.comparing(peer -> distance(peer, KEY)))
        .limit(Walk.CLOSEST)
        .toList();
  }

  /** What a peer with full k-buckets would answer. */
  private static List<Provider> answerOf(Provider server) {
    Map<Integer, Integer> buckets = new HashMap<>();
    return closest(
        PEERS.stream()
            .filter(
                peer ->
                    buckets.merge(
                            distance(peer, server.peer().toBytes()).bitLength(), 1, Integer::sum)
                        <= Walk.CLOSEST)
            .toList());
  }

  @Test
  void findsTheTwentyClosestFromOneSeedAndAsksNobodyTwice() {
    var result =
        Walk.toward(
            KEY,
            SELF,
            PEERS.subList(0, 1),
            peer -> {
              asked.add(peer);
              return CompletableFuture.completedFuture(answerOf(peer));
            });

    assertThat(result).isCompletedWithValue(closest(PEERS));
    assertThat(asked).doesNotHaveDuplicates().hasSizeLessThan(50);
  }

  @Test
  void leavesOutItselfAndPeersThatFailInEitherWay() {
    List<Provider> seeds = PEERS.subList(0, 4);
    var result =
        Walk.toward(
            KEY,
            seeds.get(0).peer(),
            seeds,
            peer -> {
              if (peer.equals(seeds.get(1))) {
                throw new IllegalStateException();
              }
              return peer.equals(seeds.get(2))
                  ? CompletableFuture.failedFuture(new IOException())
                  : CompletableFuture.completedFuture(seeds);
            });

    assertThat(result).isCompletedWithValue(List.of(seeds.get(3)));
  }

  @Test
  void endsAlthoughPeersKeepNamingCloserOnes() {
    List<Provider> chain = new ArrayList<>(PEERS);
    chain.sort(Comparator.comparing((Provider peer) -> distance(peer, KEY)).reversed());
    var result =
        Walk.toward(
            KEY,
            SELF,
            chain.subList(0, 1),
            peer -> {
              asked.add(peer);
              return CompletableFuture.completedFuture(List.of(chain.get(asked.size())));
            });

    assertThat(result).isCompleted();
    assertThat(asked).hasSize(Walk.MAX_QUERIES);
  }

  @Test
  void cancellingEndsTheQueriesInFlightAndStartsNoMore() {
    List<CompletableFuture<List<Provider>>> queries = new ArrayList<>();
    var result =
        Walk.toward(
            KEY,
            SELF,
            PEERS,
            peer -> {
              queries.add(new CompletableFuture<>());
              return queries.get(queries.size() - 1);
            });

    result.cancel(false);

    assertThat(queries).hasSize(4).allMatch(CompletableFuture::isCancelled);
  }
}
