package io.startrail.dag;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Any bytes give only blocks that match their CIDs, and the same ones however they are split. */
public final class CarReaderFuzzer {
  private CarReaderFuzzer() {}

  public static void fuzzerTestOneInput(byte[] car) {
    boolean unused = accepts(car);
  }

  static boolean accepts(byte[] car) {
    List<String> whole = eventsOf(car, car.length);
    if (!whole.equals(eventsOf(car, 1))) {
      throw new AssertionError("the size of the pieces makes a difference");
    }
    return whole.contains("end");
  }

  private static List<String> eventsOf(byte[] car, int pieceBytes) {
    List<String> events = new ArrayList<>();
    CarReader reader =
        new CarReader(
            block -> {
              Multihash key = block.cid().multihash();
              if (!key.isIdentity() && !key.matches(block.data())) {
                throw new AssertionError("a block does not match its CID");
              }
              events.add(block.cid().toString());
            });
    try {
      for (int at = 0; at < car.length; at += pieceBytes) {
        reader.read(ByteBuffer.wrap(car, at, pieceBytes));
      }
      reader.finish();
      events.add("end");
    } catch (MalformedException | WrongBytesException e) {
      events.add(e.getMessage());
    }
    return events;
  }
}
