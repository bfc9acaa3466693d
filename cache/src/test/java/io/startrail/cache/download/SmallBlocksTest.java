package io.startrail.cache.download;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.Content;
import io.startrail.cache.SwarmCase;
import io.startrail.cache.settings.Options;
import java.time.Duration;
import java.util.List;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How many of a site's blocks its origin is asked for at once, by the sizes in their links. */
class SmallBlocksTest extends SwarmCase {
  private static final int SLOTS_OF_A_SOURCE = 8;

  /** Returns once the first wants for the files are out. Each answer takes 2 s. */
  private void follow(List<Content> files, ToLongFunction<Content> claimedSize) {
    Content root = Content.dagPb(files, "file", claimedSize);
    origin.holding(files).holding(root).blockDelay = Duration.ofSeconds(2);
    cache.set(Options.SITES, root.cid.toString());
    for (int i = 0; i < 100 && filesAskedFor(files) == 0; i++) {
      network.run(0.1);
    }
    network.run(0.5);
  }

  private long filesAskedFor(List<Content> files) {
    return files.stream().map(file -> file.cid).filter(origin.blocksAskedFor()::contains).count();
  }

  @ParameterizedTest
  @CsvSource({"500, 64", "32768, 64", "32769, 32", "262144, 8", "1048576, 8", "0, 8"})
  void smallBlocksShareASlot(int claimedSize, int atOnce) {
    List<Content> files = Content.leaves(100, 500);
    follow(files, file -> claimedSize);
    assertThat(filesAskedFor(files)).isEqualTo(atOnce);

    network.run(30);
    assertThat(files).allMatch(cache::caches);
  }

  @Test
  void linksAreNotBelievedOnceABlockWasLargerThanItsLinkSaid() {
    List<Content> files = Content.leaves(200, 500);
    follow(files, file -> 499);
    long atFirst = filesAskedFor(files);
    network.run(2);
    assertThat(filesAskedFor(files) - atFirst).isEqualTo(SLOTS_OF_A_SOURCE);

    network.run(60);
    assertThat(files).allMatch(cache::caches);
  }
}
