package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.weave.Futures;
import java.math.BigInteger;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One iterative Kademlia lookup. Ending its result in any way cancels the queries in flight. */
final class Walk {
  static final int CLOSEST = 20;
  static final int MAX_QUERIES = 128;
  private static final int AT_ONCE = 4;

  private enum State {
    HEARD_OF,
    ASKED,
    ANSWERED,
    FAILED
  }

  private static final class Candidate {
    final Provider peer;
    State state = State.HEARD_OF;

    Candidate(Provider peer) {
      this.peer = peer;
    }
  }

  private final BigInteger target;
  private final PeerId self;
  private final Function<Provider, CompletableFuture<List<Provider>>> askForCloser;
  private final CompletableFuture<List<Provider>> result = new CompletableFuture<>();
  private final NavigableMap<BigInteger, Candidate> byDistance = new TreeMap<>();
  private int queries;
  private int inFlight;

  private Walk(
      byte[] key, PeerId self, Function<Provider, CompletableFuture<List<Provider>>> askForCloser) {
    this.target = position(key);
    this.self = self;
    this.askForCloser = askForCloser;
  }

  /** Gives the closest peers that answered, nearest first. */
  static CompletableFuture<List<Provider>> toward(
      byte[] key,
      PeerId self,
      List<Provider> seeds,
      Function<Provider, CompletableFuture<List<Provider>>> askForCloser) {
    Walk walk = new Walk(key, self, askForCloser);
    walk.learn(seeds);
    walk.advance();
    return walk.result;
  }

  /** The closest of these peers to the key, nearest first. */
  static List<Provider> nearest(byte[] key, List<Provider> peers) {
    BigInteger target = position(key);
    NavigableMap<BigInteger, Provider> sorted = new TreeMap<>();
    peers.forEach(peer -> sorted.put(target.xor(position(peer.peer().toBytes())), peer));
    return sorted.values().stream().limit(CLOSEST).toList();
  }

  static BigInteger position(byte[] key) {
    return new BigInteger(1, HashFunction.SHA2_256.hash(key).digest());
  }

  private void advance() {
    for (Candidate next = claimNext(); next != null; next = claimNext()) {
      Candidate asked = next;
      CompletableFuture<List<Provider>> query =
          Futures.flatMap(CompletableFuture.completedFuture(asked.peer), askForCloser);
      Futures.cancelWith(result, query);
      Futures.whenDone(
          query,
          (closer, failure) -> {
            settle(asked, failure == null ? closer : null);
            advance();
          });
    }
    List<Provider> closest = closestIfFinished();
    if (closest != null) {
      result.complete(closest);
    }
  }

  private synchronized void learn(List<Provider> peers) {
    for (Provider peer : peers.subList(0, Math.min(peers.size(), CLOSEST))) {
      if (!peer.peer().equals(self)) {
        byDistance.putIfAbsent(target.xor(position(peer.peer().toBytes())), new Candidate(peer));
      }
    }
  }

  private synchronized void settle(Candidate asked, @Nullable List<Provider> closer) {
    inFlight--;
    asked.state = closer == null ? State.FAILED : State.ANSWERED;
    learn(closer == null ? List.of() : closer);
  }

  private synchronized @Nullable Candidate claimNext() {
    if (result.isDone() || inFlight == AT_ONCE || queries == MAX_QUERIES) {
      return null;
    }
    for (Candidate candidate : closestAlive()) {
      if (candidate.state == State.HEARD_OF) {
        candidate.state = State.ASKED;
        inFlight++;
        queries++;
        return candidate;
      }
    }
    return null;
  }

  private synchronized @Nullable List<Provider> closestIfFinished() {
    boolean more =
        queries < MAX_QUERIES
            && closestAlive().stream().anyMatch(candidate -> candidate.state == State.HEARD_OF);
    return inFlight > 0 || more
        ? null
        : byDistance.values().stream()
            .filter(candidate -> candidate.state == State.ANSWERED)
            .limit(CLOSEST)
            .map(candidate -> candidate.peer)
            .toList();
  }

  private List<Candidate> closestAlive() {
    return byDistance.values().stream()
        .filter(candidate -> candidate.state != State.FAILED)
        .limit(CLOSEST)
        .toList();
  }
}
