package io.startrail.node.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.WireFormat;
import io.startrail.bitswap.Varint;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes protobuf fields in call order, zeros included. Numbers are never negative. */
public final class FieldWriter {
  private static final int MAX_TAG_AND_VARINT_BYTES = 15;

  private ByteBuffer out = ByteBuffer.allocate(96);

  public FieldWriter varint(int number, long value) {
    Varint.write(tag(number, WireFormat.WIRETYPE_VARINT, 0), value);
    return this;
  }

  public FieldWriter bytes(int number, byte[] value) {
    Varint.write(tag(number, WireFormat.WIRETYPE_LENGTH_DELIMITED, value.length), value.length)
        .put(value);
    return this;
  }

  public FieldWriter text(int number, String value) {
    return bytes(number, value.getBytes(UTF_8));
  }

  public byte[] toBytes() {
    return Arrays.copyOf(out.array(), out.position());
  }

  private ByteBuffer tag(int number, int wireType, int payloadBytes) {
    int needed = MAX_TAG_AND_VARINT_BYTES + payloadBytes;
    if (out.remaining() < needed) {
      out = ByteBuffer.allocate(2 * out.capacity() + needed).put(out.flip());
    }
    return Varint.write(out, (long) number << 3 | wireType);
  }
}
