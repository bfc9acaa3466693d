package io.startrail.hooks.nabu.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import io.startrail.bitswap.MalformedException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A protobuf message as a list of fields, which is all that the DHT and identify need. */
public final class Protobuf {
  private static final int MAX_FIELDS = 1024;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Field(int number, long varint, byte @Nullable [] bytes) {}

  private final List<Field> fields = new ArrayList<>();

  /** Keeps varints and byte strings, up to a bound. Throws {@link MalformedException}. */
  public static Protobuf decode(byte[] wire) {
    Protobuf message = new Protobuf();
    CodedInputStream in = CodedInputStream.newInstance(wire);
    try {
      while (!in.isAtEnd() && message.fields.size() < MAX_FIELDS) {
        int tag = in.readTag();
        int number = WireFormat.getTagFieldNumber(tag);
        switch (WireFormat.getTagWireType(tag)) {
          case WireFormat.WIRETYPE_VARINT -> message.add(number, in.readInt64());
          case WireFormat.WIRETYPE_LENGTH_DELIMITED -> message.add(number, in.readByteArray());
          case WireFormat.WIRETYPE_FIXED32, WireFormat.WIRETYPE_FIXED64 -> in.skipField(tag);
          default -> throw new IOException("groups are not used");
        }
      }
    } catch (IOException e) {
      throw new MalformedException("a message is not valid protobuf: " + e.getMessage());
    }
    return message;
  }

  public Protobuf add(int number, long varint) {
    fields.add(new Field(number, varint, null));
    return this;
  }

  public Protobuf add(int number, byte[] bytes) {
    fields.add(new Field(number, 0, bytes));
    return this;
  }

  public void remove(int number) {
    fields.removeIf(field -> field.number == number);
  }

  /** Zero if the field is absent. */
  public long varint(int number) {
    return fields.stream()
        .filter(field -> field.number == number && field.bytes == null)
        .mapToLong(Field::varint)
        .reduce(0, (earlier, later) -> later);
  }

  /** Empty if the field is absent. */
  public byte[] bytes(int number) {
    return repeated(number).reduce(new byte[0], (earlier, later) -> later);
  }

  public Stream<byte[]> repeated(int number) {
    return fields.stream()
        .filter(field -> field.number == number)
        .map(Field::bytes)
        .filter(Objects::nonNull);
  }

  public Stream<String> strings(int number) {
    return repeated(number).map(bytes -> new String(bytes, UTF_8));
  }

  public byte[] encode() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Field field : fields) {
      byte[] bytes = field.bytes;
      writeVarint(out, (long) field.number << 3 | (bytes == null ? 0 : 2));
      writeVarint(out, bytes == null ? field.varint : bytes.length);
      if (bytes != null) {
        out.writeBytes(bytes);
      }
    }
    return out.toByteArray();
  }

  static void writeVarint(ByteArrayOutputStream out, long value) {
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      out.write((int) (rest | 0x80));
    }
    out.write((int) rest);
  }
}
