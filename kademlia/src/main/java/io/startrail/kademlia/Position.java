package io.startrail.kademlia;

import io.startrail.bitswap.HashFunction;
import java.nio.ByteBuffer;

/**
 * A place in the key space: the first 64 bits of a key's SHA-256. They order any real swarm as all
 * 256 would.
 */
final class Position {
  private Position() {}

  static long of(byte[] key) {
    return ByteBuffer.wrap(HashFunction.SHA2_256.hash(key).digest()).getLong();
  }

  /** The XOR distance, with its top bit flipped so that signed comparison orders it. */
  static long distance(long a, long b) {
    return (a ^ b) + Long.MIN_VALUE;
  }
}
