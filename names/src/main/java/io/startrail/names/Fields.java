package io.startrail.names;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** The fields of a small, flat protobuf message. A missing one is empty or zero. */
final class Fields {
  private final Map<Integer, byte[]> strings = new HashMap<>();
  private final Map<Integer, Long> numbers = new HashMap<>();

  Fields(byte[] message) {
    CodedInputStream in = CodedInputStream.newInstance(message);
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        int field = WireFormat.getTagFieldNumber(tag);
        switch (WireFormat.getTagWireType(tag)) {
          case WireFormat.WIRETYPE_LENGTH_DELIMITED -> strings.put(field, in.readByteArray());
          case WireFormat.WIRETYPE_VARINT -> numbers.put(field, in.readUInt64());
          default -> in.skipField(tag);
        }
      }
    } catch (IOException e) {
      throw new MalformedException("it is not protobuf");
    }
  }

  byte[] bytes(int field) {
    return strings.getOrDefault(field, new byte[0]);
  }

  long number(int field) {
    return numbers.getOrDefault(field, 0L);
  }
}
