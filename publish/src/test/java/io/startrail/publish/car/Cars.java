package io.startrail.publish.car;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Car;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** CARs of raw blocks, whose root is the first. */
public final class Cars {
  private Cars() {}

  public static List<byte[]> blocks(int count, int size) {
    Random random = new Random(31L * count + size);
    return Stream.generate(() -> new byte[size]).limit(count).peek(random::nextBytes).toList();
  }

  public static byte[] of(List<byte[]> blocks) {
    ByteArrayOutputStream car = new ByteArrayOutputStream();
    car.writeBytes(bytes(Car.header(Cid.ofRaw(blocks.get(0)))));
    blocks.forEach(block -> car.writeBytes(bytes(Car.section(Cid.ofRaw(block), block))));
    return car.toByteArray();
  }

  /** With padding before the data, and an index of noise after it. */
  static byte[] version2(byte[] car) {
    int offset = 60;
    return ByteBuffer.allocate(offset + car.length + 4)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(HexFormat.of().parseHex("0aa16776657273696f6e02"))
        .put(new byte[16])
        .putLong(offset)
        .putLong(car.length)
        .putLong(offset + (long) car.length)
        .position(offset)
        .put(car)
        .putInt(-1)
        .array();
  }

  private static byte[] bytes(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return bytes;
  }
}
