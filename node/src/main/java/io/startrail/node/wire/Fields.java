package io.startrail.node.wire;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One level of a protobuf message. An absent field reads as empty or zero; the last value wins. */
public final class Fields {
  private static final int MAX_FIELDS = 65_536;

  private final List<Field> fields = new ArrayList<>();

  private static final class Field {
    final int number;
    long varint;
    byte @Nullable [] bytes;

    Field(int number) {
      this.number = number;
    }
  }

  private Fields() {}

  /** Throws {@link MalformedException} for broken protobuf and for too many fields. */
  public static Fields parse(byte[] wire) {
    Fields parsed = new Fields();
    CodedInputStream in = CodedInputStream.newInstance(wire);
    try {
      while (!in.isAtEnd()) {
        parsed.readField(in);
      }
    } catch (IOException e) {
      throw new MalformedException("a message is not valid protobuf: " + e.getMessage());
    }
    return parsed;
  }

  private void readField(CodedInputStream in) throws IOException {
    if (fields.size() == MAX_FIELDS) {
      throw new MalformedException("a message has more than " + MAX_FIELDS + " fields");
    }
    int tag = in.readTag();
    Field field = new Field(WireFormat.getTagFieldNumber(tag));
    switch (WireFormat.getTagWireType(tag)) {
      case WireFormat.WIRETYPE_VARINT -> field.varint = in.readRawVarint64();
      case WireFormat.WIRETYPE_LENGTH_DELIMITED -> field.bytes = in.readByteArray();
      case WireFormat.WIRETYPE_FIXED32, WireFormat.WIRETYPE_FIXED64 -> in.skipField(tag);
      default -> throw new IOException("field " + field.number + " has an unsupported wire type");
    }
    fields.add(field);
  }

  public List<byte[]> repeated(int number) {
    List<byte[]> values = new ArrayList<>();
    for (Field field : fields) {
      if (field.number == number && field.bytes != null) {
        values.add(field.bytes);
      }
    }
    return values;
  }

  public byte[] bytes(int number) {
    List<byte[]> values = repeated(number);
    return values.isEmpty() ? new byte[0] : values.get(values.size() - 1);
  }

  public long varint(int number) {
    long value = 0;
    for (Field field : fields) {
      if (field.number == number) {
        value = field.varint;
      }
    }
    return value;
  }
}
