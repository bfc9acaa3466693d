package io.startrail.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.WireFormat;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Writes a protobuf message, field by field in the order of the calls. Zeros and empty values are
 * written too, as dag-pb and libp2p's keys require.
 */
public final class FieldWriter {
  private static final int MAX_TAG_AND_VARINT_BYTES = 15;

  private ByteBuffer out = ByteBuffer.allocate(96);

  public FieldWriter varint(int number, long value) {
    tag(number, WireFormat.WIRETYPE_VARINT, 0);
    putVarint(value);
    return this;
  }

  public FieldWriter bytes(int number, byte[] value) {
    tag(number, WireFormat.WIRETYPE_LENGTH_DELIMITED, value.length);
    putVarint(value.length);
    out.put(value);
    return this;
  }

  public FieldWriter text(int number, String value) {
    return bytes(number, value.getBytes(UTF_8));
  }

  public FieldWriter message(int number, FieldWriter nested) {
    return bytes(number, nested.toBytes());
  }

  public byte[] toBytes() {
    return Arrays.copyOf(out.array(), out.position());
  }

  private void tag(int number, int wireType, int payloadBytes) {
    int needed = MAX_TAG_AND_VARINT_BYTES + payloadBytes;
    if (out.remaining() < needed) {
      out = ByteBuffer.allocate(2 * out.capacity() + needed).put(out.flip());
    }
    putVarint((long) number << 3 | wireType);
  }

  /** Protobuf's varint has 64 bits, one more than that of multiformats. */
  private void putVarint(long value) {
    long remaining = value;
    for (; (remaining & ~0x7fL) != 0; remaining >>>= 7) {
      out.put((byte) (remaining | 0x80));
    }
    out.put((byte) remaining);
  }
}
