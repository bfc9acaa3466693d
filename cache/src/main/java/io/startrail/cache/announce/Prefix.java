package io.startrail.cache.announce;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The positions in the DHT's key space that begin with the same bits. Positions are unsigned. */
record Prefix(long first, int length) {
  static final Prefix ALL = new Prefix(0, 0);

  /** The first 64 bits of where the DHT puts a key or a peer, which is enough to sort them. */
  static long positionOf(Multihash key) {
    return ByteBuffer.wrap(HashFunction.SHA2_256.hash(key.toBytes()).digest()).getLong();
  }

  static Prefix of(long position, int length) {
    return length == 0 ? ALL : new Prefix(position & (-1L << (Long.SIZE - length)), length);
  }

  long last() {
    return length == Long.SIZE ? first : first | (-1L >>> length);
  }

  /**
   * The prefixes that cover every position at most as far from the centre as the edge is, by XOR,
   * nearest first. With four bits, the centre 0000 and the edge 0101 give 00, 0100 and 0101.
   */
  static List<Prefix> within(long centre, long edge) {
    List<Prefix> prefixes = new ArrayList<>();
    // One prefix for each bit in which the two differ: the edge up to that bit, which is flipped.
    for (long bits = centre ^ edge; bits != 0; bits ^= Long.highestOneBit(bits)) {
      prefixes.add(of(edge ^ Long.highestOneBit(bits), Long.numberOfLeadingZeros(bits) + 1));
    }
    prefixes.add(of(edge, Long.SIZE));
    return prefixes;
  }
}
