package io.startrail.kademlia;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Multihash;
import io.startrail.common.Futures;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** The walks that fill a node's routing table, and put the node in the tables of others. */
final class Refresh {
  /** A key for a bucket is found by trial, which takes about a thousand tries for the tenth. */
  private static final int MAX_BUCKETS = 10;

  private final Kademlia dht;
  private final Random random;
  private final byte[] self;

  Refresh(Kademlia dht, Random random) {
    this.dht = dht;
    this.random = random;
    this.self = dht.transport.self().id().toBytes();
  }

  /**
   * Walks to this node's own ID to meet its closest servers, and then to keys that are farther
   * away.
   */
  CompletableFuture<Void> run() {
    return Futures.then(
        dht.closest(self),
        neighbours -> {
          if (neighbours.isEmpty()) {
            return completedFuture(null);
          }
          if (!dht.hasPublicServers()) {
            return Futures.then(dht.closest(randomKey()), met -> completedFuture(null));
          }
          // The buckets nearer than the farthest neighbour's have just been walked.
          byte[] farthest = neighbours.get(neighbours.size() - 1).id().toBytes();
          return walkBuckets(0, Math.min(MAX_BUCKETS, 1 + bucketOf(farthest)));
        });
  }

  /**
   * Walks to a random key in each of these buckets in turn. Servers add only a node that they have
   * met, and a single walk to a random key may miss half of them.
   */
  private CompletableFuture<Void> walkBuckets(int from, int to) {
    if (from == to) {
      return completedFuture(null);
    }
    byte[] key = randomKey();
    while (bucketOf(key) != from) {
      key = randomKey();
    }
    return Futures.then(dht.closest(key), met -> walkBuckets(from + 1, to));
  }

  private int bucketOf(byte[] key) {
    return Long.numberOfLeadingZeros(Position.of(key) ^ Position.of(self));
  }

  /** Nabu reads the key of a FIND_NODE as a multihash. */
  private byte[] randomKey() {
    byte[] digest = new byte[32];
    random.nextBytes(digest);
    return Multihash.of(0x12, digest).toBytes();
  }
}
