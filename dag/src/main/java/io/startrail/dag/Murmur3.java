package io.startrail.dag;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** The first half of MurmurHash3's x64 128-bit hash with seed 0, which places names in a HAMT. */
final class Murmur3 {
  private static final long C1 = 0x87c37b91114253d5L;
  private static final long C2 = 0x4cf5ad432745937fL;
  private static final int ROUND_BYTES = 16;

  private Murmur3() {}

  static long hash64(byte[] data) {
    int wholeRounds = data.length / ROUND_BYTES;
    ByteBuffer padded =
        ByteBuffer.wrap(Arrays.copyOf(data, (wholeRounds + 1) * ROUND_BYTES))
            .order(ByteOrder.LITTLE_ENDIAN);
    long h1 = 0;
    long h2 = 0;
    for (int round = 0; round < wholeRounds; round++) {
      h1 = (Long.rotateLeft(h1 ^ mixLow(padded.getLong()), 27) + h2) * 5 + 0x52dce729;
      h2 = (Long.rotateLeft(h2 ^ mixHigh(padded.getLong()), 31) + h1) * 5 + 0x38495ab5;
    }
    h1 ^= mixLow(padded.getLong()) ^ data.length;
    h2 ^= mixHigh(padded.getLong()) ^ data.length;
    h1 += h2;
    return finish(h1) + finish(h2 + h1);
  }

  private static long mixLow(long word) {
    return Long.rotateLeft(word * C1, 31) * C2;
  }

  private static long mixHigh(long word) {
    return Long.rotateLeft(word * C2, 33) * C1;
  }

  private static long finish(long state) {
    long mixed = (state ^ state >>> 33) * 0xff51afd7ed558ccdL;
    mixed = (mixed ^ mixed >>> 33) * 0xc4ceb9fe1a85ec53L;
    return mixed ^ mixed >>> 33;
  }
}
