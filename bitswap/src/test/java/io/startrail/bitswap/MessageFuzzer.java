package io.startrail.bitswap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Any bytes are refused as malformed, or decode to something that encodes back to itself. */
public final class MessageFuzzer {
  private MessageFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    unlessMalformed(
        () -> {
          Message message = Message.decode(input);
          message.blocks().forEach(Block::identify);
          return () -> Message.decode(message.encode()).equals(message);
        });
    unlessMalformed(
        () -> {
          Cid cid = Cid.decode(input);
          return () -> Arrays.equals(cid.toBytes(), input);
        });
    unlessMalformed(
        () -> {
          Cid cid = Cid.parse(new String(input, ISO_8859_1));
          return () -> Cid.parse(cid.toString()).equals(cid);
        });
  }

  private static void unlessMalformed(Supplier<BooleanSupplier> decode) {
    BooleanSupplier roundTrip;
    try {
      roundTrip = decode.get();
    } catch (MalformedException refused) {
      return;
    }
    if (!roundTrip.getAsBoolean()) {
      throw new AssertionError("the round trip changed the value");
    }
  }
}
