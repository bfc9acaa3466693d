package io.startrail.cache.upload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.startrail.bitswap.Cid;
import io.startrail.cache.report.BlockReport;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.PartOf;
import io.startrail.cache.settings.Options;
import io.startrail.cache.upload.api.Pin;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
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
  void aLookupNamesTheVersionAndTheUploadThatAFileBelongsTo() {
    for (int seed = 1; seed <= 2; seed++) {
      deploy(tree(seed));
      network.run(2);
    }
    Name.Key name = await(cache.publishing().sites()).get(BLOG).name();
    assertThat(cache.lookUp(ContentPath.of(name).resolve("a")).block().partOf())
        .extracting(PartOf::kind, PartOf::site, PartOf::root, PartOf::token)
        .containsExactly(
            tuple(PartOf.Kind.SITE, name.toString(), rootOf(tree(2)), null),
            tuple(PartOf.Kind.UPLOAD, "blog", rootOf(tree(2)), "ci"));
    assertThat(cache.lookUp(ContentPath.of(tree(1).get(1).cid)).block().partOf())
        .extracting(PartOf::kind, PartOf::root)
        .containsExactly(
            tuple(PartOf.Kind.EARLIER_VERSION, rootOf(tree(1))),
            tuple(PartOf.Kind.UPLOAD, rootOf(tree(1))));
  }

  @Test
  void anEvictedFileIsTracedToItsReplacedVersionAfterARestart() {
    cache.set(Options.STORAGE_MAX, "150kB");
    Pin old = deploy(tree(1));
    network.run(2);
    deploy(tree(2));
    network.run(2);
    await(cache.publishing().remove(Set.of(old.id())));
    flood();
    network.run(2);
    cache.restart();
    network.run(2);

    BlockReport file = cache.lookUp(ContentPath.of(tree(1).get(1).cid)).block();
    assertThat(file.lastChange().action()).isEqualTo(Decision.Action.EVICTED);
    assertThat(file.partOf())
        .extracting(PartOf::kind, PartOf::root)
        .containsExactly(tuple(PartOf.Kind.EARLIER_VERSION, old.root()));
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
