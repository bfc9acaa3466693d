package io.startrail.node;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.function.Consumer;

/** Feeds a fuzz target seeded corruptions of valid inputs. */
public final class Mutants {
  private Mutants() {}

  public static void feed(Consumer<byte[]> target, int rounds, byte[]... valid) {
    Random random = new Random(7);
    for (int round = 0; round < rounds; round++) {
      byte[] input = valid[round % valid.length].clone();
      for (int edits = random.nextInt(4); edits > 0 && input.length > 0; edits--) {
        input = mutate(input, random);
      }
      try {
        target.accept(input);
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("failed on " + HexFormat.of().formatHex(input), e);
      }
    }
  }

  private static byte[] mutate(byte[] input, Random random) {
    int at = random.nextInt(input.length);
    switch (random.nextInt(5)) {
      case 0 -> {
        return Arrays.copyOf(input, at);
      }
      case 1 -> {
        byte[] repeated = Arrays.copyOf(input, 2 * input.length - at);
        System.arraycopy(input, at, repeated, input.length, input.length - at);
        return repeated;
      }
      case 2 -> Arrays.fill(input, at, Math.min(input.length, at + 5), (byte) 0xff);
      case 3 -> input[at] = (byte) (input[at] ^ (1 << random.nextInt(8)));
      default -> input[at] = (byte) random.nextInt(256);
    }
    return input;
  }
}
