package io.startrail.cache.site.share;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SummaryTest {
  private static List<Multihash> keys(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(i -> Cid.ofRaw(("block " + i).getBytes(UTF_8)).multihash())
        .toList();
  }

  private static byte[] wireOf(List<Multihash> keys) {
    Summary.Builder builder = new Summary.Builder(keys.size(), true, 7);
    keys.forEach(key -> builder.addContent(key));
    return builder.build().wire();
  }

  @Test
  void listsAllThatWasAddedAndNextToNothingElse() {
    List<Multihash> held = keys(0, 10_000);
    Summary summary = Summary.decode(wireOf(held));

    assertThat(summary.wire().length).isLessThan(31_000);
    assertThat(summary.isFull()).isTrue();
    assertThat(held).allMatch(key -> summary.listsContent(key));
    assertThat(held.stream().filter(key -> summary.listsDirectory(key))).hasSizeLessThan(5);
    assertThat(keys(10_000, 110_000).stream().filter(key -> summary.listsContent(key)))
        .hasSizeLessThan(15);
  }

  /** Caches of different releases read each other's summaries. */
  @Test
  void itsBytesNeverChange() {
    assertThat(Cid.ofRaw(wireOf(keys(0, 100))))
        .hasToString("bafkreibliwfst5z6ruyh5x26bhgw6kbe25r2gawglbu3j6wlqebwtne5te");
  }

  @Test
  void refusesOneThatClaimsEverythingOrIsOfTheWrongSize() {
    byte[] good = wireOf(keys(0, 100));
    byte[] everything = good.clone();
    Arrays.fill(everything, 10, everything.length, (byte) -1);

    assertThat(Summary.decode(everything)).isNull();
    assertThat(Summary.decode(Arrays.copyOf(good, 10))).isNull();
    assertThat(Summary.decode(Arrays.copyOf(good, Summary.MAX_BYTES + 1))).isNull();
  }
}
