package io.startrail.cache.upload;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.upload.api.Pin;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class VersionsTest extends UploadCase {
  private Cid rollBack(Cid to) {
    await(cache.publishing().rollBack(BLOG, to));
    return currentRoot();
  }

  @Test
  void theNewVersionIsServedWhenItsDeployIsAcknowledgedAndTheLastFiveStay() {
    for (int seed = 1; seed <= 7; seed++) {
      deploy(tree(seed));
      assertThat(cache.servedRootOf(await(cache.publishing().sites()).get(BLOG).name()))
          .isEqualTo(rootOf(tree(seed)));
    }
    network.run(2);
    cache.restart();
    assertThat(pinnedRoots())
        .isEqualTo(Stream.of(7, 6, 5, 4, 3).map(seed -> rootOf(tree(seed))).toList());
    network.run(2);
    assertThat(cache.stats.sites()).hasSize(1);
  }

  @Test
  void rollingBackGoesToWhatWasCurrentBefore() {
    Stream.of(1, 2, 3).forEach(seed -> deploy(tree(seed)));
    assertThat(rollBack(null)).isEqualTo(rootOf(tree(2)));
    assertThat(rollBack(null)).isEqualTo(rootOf(tree(1)));
    assertThat(refusalOf(() -> rollBack(null))).hasMessageContaining("no earlier version");
    deploy(tree(4));
    assertThat(rollBack(null)).isEqualTo(rootOf(tree(1)));
    assertThat(rollBack(rootOf(tree(3)))).isEqualTo(rootOf(tree(3)));
    assertThat(refusalOf(() -> rollBack(block.cid))).hasMessageContaining("no kept version");
  }

  @Test
  void theCurrentVersionGoesOnlyWithItsSite() {
    Pin old = deploy(tree(1));
    Pin current = deploy(tree(2));
    assertThat(refusalOf(() -> await(cache.publishing().remove(Set.of(old.id(), current.id())))))
        .hasMessageContaining("current version");
    assertThat(pins()).hasSize(2);
    await(cache.publishing().removeSite(BLOG));
    cache.restart();
    assertThat(pins()).isEmpty();
    assertThat(await(cache.publishing().sites())).isEmpty();
    assertThat(cache.stats.get(Gauge.PINNED_BYTES)).isZero();
  }

  @Test
  void aNameThatCannotBeMovedLeavesNoNewVersion() throws IOException {
    Files.writeString(file("keys"), "in the way");
    assertThat(refusalOf(() -> deploy(tree(1)))).hasMessageContaining("keys");
    network.run(2);
    cache.restart();
    assertThat(pins()).isEmpty();
  }
}
