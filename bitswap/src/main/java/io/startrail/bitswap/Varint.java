package io.startrail.bitswap;

import java.nio.ByteBuffer;

/** The multiformats varint: unlike protobuf's, it is minimal and at most nine bytes long. */
public final class Varint {
  private static final int MAX_BYTES = 9;

  private Varint() {}

  public static long read(ByteBuffer in) {
    long value = 0;
    for (int i = 0; i < MAX_BYTES; i++) {
      if (!in.hasRemaining()) {
        throw new MalformedException("a varint is cut short");
      }
      byte next = in.get();
      value |= (next & 0x7fL) << (7 * i);
      if (next == 0 && i > 0) {
        throw new MalformedException("a varint is padded with zeros");
      }
      if (next >= 0) {
        return value;
      }
    }
    throw new MalformedException("a varint is longer than " + MAX_BYTES + " bytes");
  }

  public static ByteBuffer write(ByteBuffer out, long value) {
    long higher = value;
    for (; higher >= 0x80; higher >>>= 7) {
      out.put((byte) (higher | 0x80));
    }
    return out.put((byte) higher);
  }

  public static int size(long value) {
    return (70 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }
}
