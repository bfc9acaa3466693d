package io.startrail.cache.site.share;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a cache holds of a site, as an immutable Bloom filter. It lists two kinds of block, each
 * hashed with a seed of its own. Content is the site's root, data, and the roots of the files whose
 * data is there. Directories are listed only where another cache could take one for a small file.
 *
 * <p>On the wire it is a byte for the layout, a byte for "full", an 8-byte seed, and the bits.
 */
public final class Summary {
  public static final int MAX_BYTES = 1 << 20;

  private static final byte LAYOUT = 1;
  private static final int HEADER_BYTES = 10;
  private static final int HASHES = 8;

  /** With eight hashes, one false match in 25,000. */
  private static final int BYTES_PER_KEY = 3;

  /** At this many keys the largest filter is 39% set, and wrong once in 2,000. */
  private static final int MOST_KEYS = 1 << 19;

  /** A denser filter would match blocks that its sender has never seen. */
  private static final double DENSEST = 0.5;

  private static final int FEWEST_BYTES = 64;

  private final byte[] wire;
  private final long seed;

  private Summary(byte[] wire) {
    this.wire = wire;
    this.seed = ByteBuffer.wrap(wire).getLong(2);
  }

  /** Each cache has its own seed, so that the caches' false matches fall on different blocks. */
  public static long seedOf(PeerId cache) {
    return cache.multihash().fingerprint(2);
  }

  /** Null if the bytes are not a summary that can be believed. They are shared, not copied. */
  static @Nullable Summary decode(byte[] wire) {
    if (wire.length < HEADER_BYTES + FEWEST_BYTES || wire.length > MAX_BYTES || wire[0] != LAYOUT) {
      return null;
    }
    int set =
        IntStream.range(HEADER_BYTES, wire.length).map(i -> Integer.bitCount(wire[i] & 0xff)).sum();
    return set > DENSEST * Byte.SIZE * (wire.length - HEADER_BYTES) ? null : new Summary(wire);
  }

  /** The bytes to send, which are not copied and must not be changed. */
  byte[] wire() {
    return wire;
  }

  /** Whether its sender had no room for all of its part. */
  boolean isFull() {
    return wire[1] != 0;
  }

  boolean listsContent(Multihash key) {
    return lists(key.fingerprint(seed));
  }

  boolean listsDirectory(Multihash key) {
    return lists(key.fingerprint(~seed));
  }

  private boolean lists(long hash) {
    for (int i = 0; i < HASHES; i++) {
      int bit = bit(hash, i);
      if ((wire[bit / Byte.SIZE] & (1 << (bit % Byte.SIZE))) == 0) {
        return false;
      }
    }
    return true;
  }

  private int bit(long hash, int i) {
    long mixed = (hash >>> 32) + i * (hash & 0xffffffffL) + (long) i * i * i;
    return HEADER_BYTES * Byte.SIZE
        + (int) (mixed % ((wire.length - HEADER_BYTES) * (long) Byte.SIZE));
  }

  /** Makes the summary of this cache, in a filter sized for the given number of keys. */
  public static final class Builder {
    private final Summary summary;
    private int keys;

    public Builder(int mostKeys, boolean full, long seed) {
      long size = HEADER_BYTES + FEWEST_BYTES + (long) mostKeys * BYTES_PER_KEY;
      ByteBuffer wire = ByteBuffer.allocate((int) Math.min(size, MAX_BYTES));
      summary = new Summary(wire.put(LAYOUT).put((byte) (full ? 1 : 0)).putLong(seed).array());
    }

    public void addContent(Multihash key) {
      add(key.fingerprint(summary.seed));
    }

    public void addDirectory(Multihash key) {
      add(key.fingerprint(~summary.seed));
    }

    private void add(long hash) {
      if (keys++ < MOST_KEYS) {
        for (int i = 0; i < HASHES; i++) {
          int bit = summary.bit(hash, i);
          summary.wire[bit / Byte.SIZE] |= (byte) (1 << (bit % Byte.SIZE));
        }
      }
    }

    public Summary build() {
      return summary;
    }
  }
}
