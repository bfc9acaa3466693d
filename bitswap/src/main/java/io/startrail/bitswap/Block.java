package io.startrail.bitswap;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A block as it travels: its bytes, and a CID without the digest. The receiver learns the CID by
 * hashing, so wrong bytes show up as a block that nobody asked for. The data is shared, not copied.
 */
public final class Block {
  public static final int MAX_BYTES = 2 << 20;

  /** A block up to this size may answer a want-have, as it costs little more than the HAVE. */
  public static final int INLINE_BYTES = 1024;

  /** The most that {@link #writeHeader} writes. */
  public static final int MAX_HEADER_BYTES = 48;

  private final byte[] prefix;
  private final byte[] data;

  Block(byte[] prefix, byte[] data) {
    this.prefix = prefix;
    this.data = data;
  }

  /** Does not check that the data matches the CID. */
  public static Block of(Cid cid, byte[] data) {
    return new Block(prefixOf(cid), data);
  }

  /**
   * Writes what comes before a block's bytes in a message. Headers that are each followed by their
   * bytes make a whole message, so the bytes need never be in an array.
   */
  public static void writeHeader(Cid cid, int dataBytes, ByteBuffer out) {
    byte[] prefix = prefixOf(cid);
    int payloadBytes = 2 + prefix.length + 1 + Varint.size(dataBytes) + dataBytes;
    Varint.write(out.put((byte) Tags.PAYLOAD), payloadBytes);
    out.put((byte) Tags.PAYLOAD_PREFIX).put((byte) prefix.length).put(prefix);
    Varint.write(out.put((byte) Tags.PAYLOAD_DATA), dataBytes);
  }

  private static byte[] prefixOf(Cid cid) {
    ByteBuffer out = ByteBuffer.allocate(32);
    Varint.write(out, cid.version());
    Varint.write(out, cid.codec());
    Varint.write(out, cid.multihash().code());
    Varint.write(out, cid.multihash().digestLength());
    return Arrays.copyOf(out.array(), out.position());
  }

  byte[] prefix() {
    return prefix;
  }

  public byte[] data() {
    return data;
  }

  /** Hashes the data. Null if it is too large, or the prefix is malformed or of an unknown hash. */
  public @Nullable Cid identify() {
    try {
      ByteBuffer in = ByteBuffer.wrap(prefix);
      long version = Varint.read(in);
      long codec = Varint.read(in);
      long code = Varint.read(in);
      long length = Varint.read(in);
      HashFunction function = HashFunction.of(code, length);
      if (function == null || version > 1 || data.length > MAX_BYTES) {
        return null;
      }
      return new Cid((int) version, codec, function.hash(ByteBuffer.wrap(data), (int) length));
    } catch (MalformedException e) {
      return null;
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Block that
        && Arrays.equals(prefix, that.prefix)
        && Arrays.equals(data, that.data);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(data);
  }

  @Override
  public String toString() {
    return "Block[" + data.length + " bytes]";
  }
}
