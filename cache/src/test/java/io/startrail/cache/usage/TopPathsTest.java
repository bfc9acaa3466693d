package io.startrail.cache.usage;

import static io.startrail.cache.usage.Protocol.BITSWAP;
import static io.startrail.cache.usage.Protocol.HTTP;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.UsageReport.PathReads;
import org.junit.jupiter.api.Test;

class TopPathsTest {
  private static final int MOST = 16;
  private final TopPaths paths = new TopPaths();

  @Test
  void favouritesOutlastAFloodOfOtherPathsAndALateOneIsMarked() {
    for (int i = 0; i < 10_000; i++) {
      paths.add("/early", BITSWAP, MOST);
      paths.add("/once/" + i, HTTP, MOST);
      if (i >= 9_000) {
        paths.add("/late", HTTP, MOST);
      }
    }

    assertThat(paths.mostRead(2))
        .containsExactly(
            new PathReads("/early", 10_000, 0, true), new PathReads("/late", 0, 1000, false));
    assertThat(paths.mostRead(100)).hasSizeLessThanOrEqualTo(MOST);
  }

  @Test
  void aLongPathIsCutBetweenCharacters() {
    paths.add("😀".repeat(500), HTTP, MOST);

    assertThat(paths.mostRead(1).get(0).path())
        .isEqualTo("😀".repeat(TopPaths.LONGEST_PATH / 2 - 1) + "…");
  }
}
