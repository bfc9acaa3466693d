package io.startrail.cache.announce;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.nio.ByteBuffer;

/** The positions in the DHT's key space that begin with the same bits. Positions are unsigned. */
record Prefix(long first, int length) {
  static final Prefix ALL = new Prefix(0, 0);

  /** The first 64 bits of where the DHT puts a key or a peer, which is all that a region needs. */
  static long positionOf(Multihash key) {
    return ByteBuffer.wrap(HashFunction.SHA2_256.hash(key.toBytes()).digest()).getLong();
  }

  static Prefix of(long position, int length) {
    return length == 0 ? ALL : new Prefix(position & (-1L << (Long.SIZE - length)), length);
  }

  long last() {
    return length == Long.SIZE ? first : first | (-1L >>> length);
  }

  boolean contains(long position) {
    return equals(of(position, length));
  }

  /** The other half of the prefix that is one bit shorter. */
  Prefix sibling() {
    return new Prefix(first ^ (1L << (Long.SIZE - length)), length);
  }
}
