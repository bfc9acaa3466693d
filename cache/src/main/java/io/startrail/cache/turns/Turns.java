package io.startrail.cache.turns;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.nio.ByteBuffer;
import java.util.stream.LongStream;

/**
 * Each block of a file belongs to the cache closest to it by XOR, so that caches take different
 * blocks from an origin without a word. The others take it only if that cache has not claimed it.
 */
public final class Turns {
  private Turns() {}

  /** The top of a key's place in Kademlia's space. */
  public static long positionOf(Multihash key) {
    return ByteBuffer.wrap(HashFunction.SHA2_256.hash(key.toBytes()).digest()).getLong();
  }

  public static boolean isCloser(long cache, long other, long block) {
    return Long.compareUnsigned(cache ^ block, other ^ block) < 0;
  }

  /** How many of the other caches are closer to the block. */
  public static int rank(long self, LongStream others, long block) {
    return (int) others.filter(other -> isCloser(other, self, block)).count();
  }

  /** How long to leave a block to closer caches: one more trip each time their number doubles. */
  public static long delay(int rank, long timeToHearAClaim) {
    return (Integer.SIZE - Integer.numberOfLeadingZeros(rank)) * timeToHearAClaim;
  }
}
