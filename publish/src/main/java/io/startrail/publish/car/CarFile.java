package io.startrail.publish.car;

import static java.util.Objects.requireNonNull;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.dag.CarReader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;

/** Reads a CAR of either version. Version 2 wraps a version 1 in a header, padding and an index. */
final class CarFile {
  /** The length of a header, and then {"version": 2} in CBOR. */
  private static final byte[] V2_START = HexFormat.of().parseHex("0aa16776657273696f6e02");

  private static final int V2_OFFSET_AT = V2_START.length + 16;
  private static final int V2_HEADER_BYTES = V2_OFFSET_AT + 3 * Long.BYTES;

  private final CarReader reader;
  private final ByteBuffer start =
      ByteBuffer.allocate(V2_HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
  private int version;
  private long paddingLeft;
  private long dataLeft;

  CarFile(Consumer<CarReader.Section> onBlock) {
    reader = new CarReader(onBlock);
  }

  void read(ByteBuffer bytes) {
    while (version == 0 && bytes.hasRemaining()) {
      readStart(bytes.get());
    }
    if (version == 1) {
      reader.read(bytes);
    } else {
      int padding = (int) Math.min(paddingLeft, bytes.remaining());
      int data = (int) Math.min(dataLeft, bytes.remaining() - padding);
      paddingLeft -= padding;
      dataLeft -= data;
      reader.read(bytes.slice(bytes.position() + padding, data));
    }
  }

  /** Returns its roots. */
  List<Cid> finish() {
    if (dataLeft > 0) {
      throw new MalformedException("the CAR is cut short");
    }
    reader.finish();
    return requireNonNull(reader.roots());
  }

  int sectionBytes() {
    return reader.sectionBytes();
  }

  private void readStart(byte next) {
    int known = Math.min(start.put(next).position(), V2_START.length);
    if (!Arrays.equals(start.array(), 0, known, V2_START, 0, known)) {
      version = 1;
      reader.read(start.flip());
    } else if (!start.hasRemaining()) {
      version = 2;
      long offset = start.getLong(V2_OFFSET_AT);
      dataLeft = start.getLong(V2_OFFSET_AT + Long.BYTES);
      if (offset < V2_HEADER_BYTES || dataLeft <= 0) {
        throw new MalformedException("the CAR's header puts its data nowhere");
      }
      paddingLeft = offset - V2_HEADER_BYTES;
    }
  }
}
