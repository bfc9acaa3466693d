package io.startrail.bitswap;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A block's identity, whatever CID names it. Comparable, so that a hash map fed colliding keys by a
 * peer stays logarithmic.
 */
public final class Multihash implements Comparable<Multihash> {
  public static final int MAX_DIGEST_BYTES = 128;

  private final byte[] bytes;
  private final int hash;

  private Multihash(byte[] bytes) {
    this.bytes = bytes;
    this.hash = Arrays.hashCode(bytes);
  }

  public static Multihash of(long code, byte[] digest) {
    ByteBuffer out =
        ByteBuffer.allocate(Varint.size(code) + Varint.size(digest.length) + digest.length);
    Varint.write(Varint.write(out, code), digest.length).put(digest);
    return new Multihash(out.array());
  }

  /** Throws {@link MalformedException} unless the bytes are exactly one multihash. */
  public static Multihash decode(byte[] bytes) {
    return decode(ByteBuffer.wrap(bytes));
  }

  static Multihash decode(ByteBuffer in) {
    int start = in.position();
    Varint.read(in);
    long length = Varint.read(in);
    if (length > MAX_DIGEST_BYTES) {
      throw new MalformedException(
          "a digest of " + length + " bytes is over the limit of " + MAX_DIGEST_BYTES);
    }
    if (length != in.remaining()) {
      throw new MalformedException(
          "a multihash declares " + length + " digest bytes and has " + in.remaining());
    }
    byte[] bytes = new byte[in.limit() - start];
    in.get(start, bytes);
    return new Multihash(bytes);
  }

  public byte[] toBytes() {
    return bytes.clone();
  }

  public long code() {
    return Varint.read(ByteBuffer.wrap(bytes));
  }

  public int digestLength() {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    Varint.read(in);
    return (int) Varint.read(in);
  }

  public byte[] digest() {
    return Arrays.copyOfRange(bytes, bytes.length - digestLength(), bytes.length);
  }

  /** An identity multihash holds its data in place of a digest: there is nothing to fetch. */
  public boolean isIdentity() {
    return bytes[0] == 0;
  }

  public boolean isVerifiable() {
    return HashFunction.of(code(), digestLength()) != null;
  }

  /** False also where the hash function is unknown. */
  public boolean matches(byte[] data) {
    return matches(ByteBuffer.wrap(data));
  }

  /** The same for what remains in a buffer, whose position stays. */
  public boolean matches(ByteBuffer data) {
    int length = digestLength();
    HashFunction function = HashFunction.of(code(), length);
    return function != null && equals(function.hash(data.duplicate(), length));
  }

  /**
   * A 64-bit hash of this key, for tables that do not keep the key itself. While the seed is
   * secret, peers cannot choose keys that collide.
   */
  public long fingerprint(long seed) {
    long state = seed;
    long word = 0;
    for (int i = 0; i < bytes.length; i++) {
      word = word << Byte.SIZE | (bytes[i] & 0xff);
      if (i % Long.BYTES == Long.BYTES - 1) {
        state = mix(state ^ word) + seed;
        word = 0;
      }
    }
    return mix(mix(state ^ word) + bytes.length);
  }

  private static long mix(long value) {
    long mixed = (value ^ value >>> 30) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ mixed >>> 27) * 0x94d049bb133111ebL;
    return mixed ^ mixed >>> 31;
  }

  @Override
  public int compareTo(Multihash other) {
    return Arrays.compareUnsigned(bytes, other.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Multihash that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  /** Bare base58, as in a CIDv0 or a peer ID. */
  @Override
  public String toString() {
    return Bases.toBase58(bytes);
  }
}
