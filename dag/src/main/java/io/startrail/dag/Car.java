package io.startrail.dag;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Varint;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** Writes CARv1: a header, and then a section for each block. */
public final class Car {
  private static final int SHORT_BYTES = 0x40;
  private static final int BYTES_WITH_LENGTH = 0x58;
  private static final int LONGEST_SHORT = 23;

  private Car() {}

  /** The dag-cbor of {@code {"roots": [root], "version": 1}}. */
  public static ByteBuffer header(Cid root) {
    byte[] cid = root.toBytes();
    int linkLength = 1 + cid.length;
    ByteBuffer cbor = ByteBuffer.allocate(32 + cid.length);
    cbor.put(hex("a265")).put("roots".getBytes(US_ASCII)).put(hex("81d82a"));
    if (linkLength <= LONGEST_SHORT) {
      cbor.put((byte) (SHORT_BYTES + linkLength));
    } else {
      cbor.put((byte) BYTES_WITH_LENGTH).put((byte) linkLength);
    }
    cbor.put((byte) 0).put(cid).put(hex("67")).put("version".getBytes(US_ASCII)).put((byte) 1);
    return framed(cbor.position()).put(cbor.flip()).flip();
  }

  public static ByteBuffer section(Cid cid, byte[] block) {
    byte[] name = cid.toBytes();
    return framed(name.length + block.length).put(name).put(block).flip();
  }

  /** The length of {@link #section}, for a block of this length. */
  public static int sectionBytes(Cid cid, int blockBytes) {
    int length = cid.toBytes().length + blockBytes;
    return Varint.size(length) + length;
  }

  private static ByteBuffer framed(int length) {
    return Varint.write(ByteBuffer.allocate(Varint.size(length) + length), length);
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
