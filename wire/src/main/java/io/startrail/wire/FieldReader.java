package io.startrail.wire;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * Steps through the fields of one protobuf message. A field costs no memory unless its value is
 * asked for, so the caller decides how much of a peer's message to keep:
 *
 * <pre>{@code
 * while (in.next()) {
 *   if (in.isVarint(TYPE)) {
 *     type = in.varint();
 *   } else if (in.isBytes(PEER) && peers.size() < MAX_PEERS) {
 *     peers.add(readPeer(in.message()));
 *   }
 * }
 * }</pre>
 *
 * <p>{@link Fields} is shorter to use for a small message.
 */
public final class FieldReader {
  private final byte[] wire;
  private final int start;
  private final CodedInputStream in;
  private int tag;
  private long varint;
  private int bytesStart;
  private int bytesLength;

  public FieldReader(byte[] wire) {
    this(wire, 0, wire.length);
  }

  private FieldReader(byte[] wire, int start, int length) {
    this.wire = wire;
    this.start = start;
    this.in = CodedInputStream.newInstance(wire, start, length);
  }

  /**
   * Moves to the next field, and returns false at the message's end.
   *
   * @throws MalformedException if the field is broken or cut short
   */
  public boolean next() {
    try {
      tag = in.readTag();
      if (tag == 0) {
        return false;
      }
      switch (WireFormat.getTagWireType(tag)) {
        case WireFormat.WIRETYPE_VARINT -> varint = in.readRawVarint64();
        case WireFormat.WIRETYPE_LENGTH_DELIMITED -> {
          bytesLength = in.readRawVarint32();
          bytesStart = start + in.getTotalBytesRead();
          in.skipRawBytes(bytesLength);
        }
        case WireFormat.WIRETYPE_FIXED32, WireFormat.WIRETYPE_FIXED64 -> in.skipField(tag);
        default -> throw new IOException("field " + number() + " has an unsupported wire type");
      }
      return true;
    } catch (IOException e) {
      throw malformed(e);
    }
  }

  int number() {
    return WireFormat.getTagFieldNumber(tag);
  }

  /** Whether the current field has this number, and holds an integer, a boolean or an enum. */
  public boolean isVarint(int number) {
    return number() == number && WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_VARINT;
  }

  /** Whether the current field has this number, and holds bytes, a string or a message. */
  public boolean isBytes(int number) {
    return number() == number
        && WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED;
  }

  public long varint() {
    return varint;
  }

  /** How many bytes the field holds, for a check before they are copied. */
  public int length() {
    return bytesLength;
  }

  /** A copy of the field's bytes. */
  public byte[] bytes() {
    return Arrays.copyOfRange(wire, bytesStart, bytesStart + bytesLength);
  }

  /** The field's bytes, still in the message's array. */
  public ByteBuffer view() {
    return ByteBuffer.wrap(wire, bytesStart, bytesLength).slice();
  }

  /** Reads the field's bytes as a nested message. */
  public FieldReader message() {
    return new FieldReader(wire, bytesStart, bytesLength);
  }

  /** Reads the field's bytes as a packed list of integers. */
  public void forEachPacked(LongConsumer action) {
    CodedInputStream packed = CodedInputStream.newInstance(wire, bytesStart, bytesLength);
    try {
      while (!packed.isAtEnd()) {
        action.accept(packed.readRawVarint64());
      }
    } catch (IOException e) {
      throw malformed(e);
    }
  }

  private static MalformedException malformed(IOException cause) {
    return new MalformedException("a message is not valid protobuf: " + cause.getMessage());
  }
}
