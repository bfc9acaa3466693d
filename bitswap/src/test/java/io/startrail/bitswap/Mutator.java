package io.startrail.bitswap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Feeds a fuzzer with damaged copies of valid inputs, quickly enough for a unit test. The inputs
 * are the same in every run, unless the properties {@code fuzz.seed} and {@code fuzz.rounds} ask
 * for others or for more.
 */
public final class Mutator {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 1000);
  private static final String BOUNDARY_BYTES = "\0\1\u007f\u0080\u00ff";
  private static final int LONGEST_SPAN = 12;

  private final Random random = new Random(Long.getLong("fuzz.seed", 1));

  // These strings hold one byte in each character, so that StringBuilder can edit binary inputs.
  private final List<String> samples;
  private List<String> words = List.of("");

  private Mutator(Stream<byte[]> samples) {
    this.samples = samples.map(Mutator::asChars).toList();
  }

  public static Mutator ofBytes(List<byte[]> samples) {
    return new Mutator(samples.stream());
  }

  public static Mutator ofText(List<String> samples) {
    return new Mutator(samples.stream().map(sample -> sample.getBytes(UTF_8)));
  }

  /** Also inserts these parts of the format, which random bytes would never spell. */
  public Mutator inserting(String... more) {
    words = Stream.of(more).map(word -> asChars(word.getBytes(UTF_8))).toList();
    return this;
  }

  /**
   * Runs a fuzzer that asserts its properties, and returns whether the parser accepted the input.
   * Every sample must be accepted. Of the damaged copies, at least 1% must be accepted and 1%
   * refused, or the properties of one of those outcomes would go untested.
   */
  public void run(Predicate<byte[]> fuzzer) {
    for (String sample : samples) {
      assertThat(accepts(fuzzer, sample)).as("the sample %s is accepted", sample).isTrue();
    }
    int accepted = 0;
    for (int round = 0; round < ROUNDS; round++) {
      accepted += accepts(fuzzer, damaged()) ? 1 : 0;
    }
    assertThat(accepted).as("accepted inputs").isBetween(ROUNDS / 100, ROUNDS - ROUNDS / 100);
  }

  private static boolean accepts(Predicate<byte[]> fuzzer, String chars) {
    byte[] input = chars.getBytes(ISO_8859_1);
    try {
      return fuzzer.test(input);
    } catch (RuntimeException | AssertionError e) {
      String hex = HexFormat.of().formatHex(input);
      throw new AssertionError("the input " + new String(input, UTF_8) + " (hex " + hex + ")", e);
    }
  }

  private String damaged() {
    StringBuilder input = new StringBuilder(pick(samples));
    for (int edits = 1 + random.nextInt(3); edits > 0 && !input.isEmpty(); edits--) {
      edit(input);
    }
    return input.toString();
  }

  private void edit(StringBuilder input) {
    int at = random.nextInt(input.length());
    int end = Math.min(input.length(), at + 1 + random.nextInt(LONGEST_SPAN));
    switch (random.nextInt(10)) {
      case 0, 1 -> input.setCharAt(at, (char) (input.charAt(at) ^ (1 << random.nextInt(8))));
      case 2 -> input.setCharAt(at, BOUNDARY_BYTES.charAt(random.nextInt(BOUNDARY_BYTES.length())));
      case 3 -> input.setLength(at);
      case 4 -> input.delete(at, end);
      case 5 -> input.insert(at, input.substring(at, end));
      case 6 -> {
        String other = pick(samples);
        input.replace(at, input.length(), other.substring(random.nextInt(other.length())));
      }
      case 7 -> input.replace(at, end, pick(words));
      default -> input.insert(random.nextInt(input.length() + 1), pick(words));
    }
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String asChars(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }
}
