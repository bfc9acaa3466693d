package io.startrail.publish.car;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.MalformedException;
import io.startrail.dag.WrongBytesException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A CAR of either version gives the same blocks and roots, or refusal, however it is split. */
public final class CarFileFuzzer {
  private CarFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] car) {
    boolean unused = accepts(car);
  }

  static boolean accepts(byte[] car) {
    List<Object> whole = read(car, car.length);
    assertThat(read(car, 1)).isEqualTo(whole);
    return whole.get(whole.size() - 1) instanceof List;
  }

  private static List<Object> read(byte[] car, int step) {
    List<Object> found = new ArrayList<>();
    CarFile file = new CarFile(block -> found.add(block.cid()));
    try {
      for (int from = 0; from < car.length; from += step) {
        file.read(ByteBuffer.wrap(car, from, step));
      }
      found.add(file.finish());
    } catch (MalformedException | WrongBytesException refusal) {
      found.add(refusal.getMessage());
    }
    return found;
  }
}
