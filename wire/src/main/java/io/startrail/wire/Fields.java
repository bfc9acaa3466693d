package io.startrail.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.MalformedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A small protobuf message, whose fields are looked up by number. As protobuf has it, an absent
 * field reads as empty or zero, and of several values for one field the last counts.
 */
public final class Fields {
  /** No message that is read this way comes near it, and it bounds the memory for a false one. */
  private static final int MAX_FIELDS = 8192;

  /** Holds the varint if it has no bytes. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Field(int number, long varint, byte @Nullable [] bytes) {}

  private final List<Field> fields;

  private Fields(List<Field> fields) {
    this.fields = fields;
  }

  /** Throws {@link MalformedException} for broken protobuf and for too many fields. */
  public static Fields parse(byte[] wire) {
    List<Field> fields = new ArrayList<>();
    FieldReader in = new FieldReader(wire);
    while (in.next()) {
      int number = in.number();
      if (fields.size() == MAX_FIELDS) {
        throw new MalformedException("a message has more than " + MAX_FIELDS + " fields");
      } else if (in.isVarint(number)) {
        fields.add(new Field(number, in.varint(), null));
      } else if (in.isBytes(number)) {
        fields.add(new Field(number, 0, in.bytes()));
      }
    }
    return new Fields(fields);
  }

  public boolean has(int number) {
    return fields.stream().anyMatch(field -> field.number == number);
  }

  public long varint(int number) {
    return fields.stream()
        .filter(field -> field.number == number && field.bytes == null)
        .mapToLong(Field::varint)
        .reduce(0, (earlier, later) -> later);
  }

  public byte[] bytes(int number) {
    List<byte[]> values = repeated(number);
    return values.isEmpty() ? new byte[0] : values.get(values.size() - 1);
  }

  public Fields message(int number) {
    return parse(bytes(number));
  }

  public List<byte[]> repeated(int number) {
    return fields.stream()
        .filter(field -> field.number == number)
        .map(Field::bytes)
        .filter(Objects::nonNull)
        .toList();
  }

  public List<String> texts(int number) {
    return repeated(number).stream().map(bytes -> new String(bytes, UTF_8)).toList();
  }

  /** Starts a copy that lacks one field, so that the caller can write new values for it. */
  public FieldWriter copyWithout(int number) {
    FieldWriter copy = new FieldWriter();
    for (Field field : fields) {
      if (field.number == number) {
        continue;
      }
      if (field.bytes == null) {
        copy.varint(field.number, field.varint);
      } else {
        copy.bytes(field.number, field.bytes);
      }
    }
    return copy;
  }
}
