package io.startrail.cache.upload;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.Content;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.Options;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.Upload;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The cache pins up to 90 kB, which is eight files and their directories. */
class RoomTest extends UploadCase {
  @BeforeEach
  void limit() {
    cache.set(Options.STORAGE_MAX, "100kB");
  }

  @Test
  void anUploadTakesTheRoomOfWhatIsCachedAndIsNeverEvicted() {
    flood();
    List<Content> site = tree(1, 2, 3, 4, 5, 6, 7, 8);
    upload(site);
    for (int start = 0; start < 2; start++) {
      flood();
      assertThat(site).allMatch(cache::caches);
      assertThat(cache.stats.sites()).allMatch(each -> each.state() == SiteReport.State.WHOLE);
      cache.restart();
    }
    cache.set(Options.STORAGE_MAX, "20kB");
    cache.restart();
    network.run(5);
    assertThat(site).allMatch(this::isServed);
    assertThat(problems()).singleElement().asString().contains("raise StorageMax");
    cache.set(Options.STORAGE_MAX, "100kB");
    assertThat(problems()).isEmpty();
  }

  @Test
  void aRemovedPinsBlocksCanBeEvictedButNotThoseItShared() {
    List<Content> staying = tree(1, 2);
    Pin removed = upload(tree(2, 3));
    upload(staying);
    await(cache.publishing().remove(Set.of(removed.id())));
    assertThat(file("uploads/" + removed.root())).doesNotExist();
    flood();
    assertThat(staying).allMatch(cache::caches);
    assertThat(cache.caches(Content.raw(3, 10_000))).isFalse();
  }

  @Test
  void aSiteThatFitsKeepsItsRoom() {
    List<Content> followed = tree(1, 2, 3, 4, 5);
    origin.holding(followed);
    cache.follow(followed.get(0));
    network.run(5);
    List<Content> tooLarge = tree(6, 7, 8, 9);
    assertThat(refusalOf(() -> upload(tooLarge)).reason()).isEqualTo(Refused.Reason.NO_ROOM);
    network.run(1);
    assertThat(tooLarge).noneMatch(cache::caches);
    upload(tree(1, 2, 6, 7, 8));
    flood();
    assertThat(followed).allMatch(cache::caches);
    assertThat(cache.stats.sites()).allMatch(each -> each.state() == SiteReport.State.WHOLE);
  }

  @Test
  void aSiteThatDoesNotFitMakesWay() {
    List<Content> huge = tree(IntStream.range(100, 120).toArray());
    origin.holding(huge);
    cache.follow(huge.get(0));
    network.run(20);
    assertThat(cache.stats.get(Gauge.PINNED_BYTES)).isGreaterThan(80_000);
    List<Content> site = tree(1, 2, 3, 4, 5);
    upload(site);
    network.run(20);
    assertThat(site).allMatch(cache::caches);
    // This needs the free room and the site's last blocks together.
    assertThat(upload(List.of(Content.raw(6, 38_000))).bytes()).isEqualTo(38_000);
  }

  @Test
  void oldVersionsGoAsTheirRoomIsNeededAndTheCurrentOneDoesNot() {
    deploy(tree(1, 2));
    deploy(tree(3, 4));
    deploy(tree(5, 6));
    deploy(tree(7, 8, 9));
    assertThat(pinnedRoots())
        .containsExactly(rootOf(tree(7, 8, 9)), rootOf(tree(5, 6)), rootOf(tree(3, 4)));
    assertThat(refusalOf(() -> deploy(tree(11, 12, 13, 14, 15, 16))))
        .hasMessageContaining("does not fit");
    assertThat(currentRoot()).isEqualTo(rootOf(tree(7, 8, 9)));
    assertThat(tree(7, 8, 9)).allMatch(this::isServed);
  }

  @Test
  void aQuotaCountsEachOfItsOwnersBlocksOnceAndNobodyElses() {
    Owner limited = new Owner("limited", 35_000);
    upload(tree(8, 9));
    upload(limited, null, tree(1, 2));
    upload(limited, null, tree(1, 2, 3));
    assertThat(refusalOf(() -> upload(limited, null, tree(1, 8))).reason())
        .isEqualTo(Refused.Reason.OVER_QUOTA);
    assertThat(pins()).hasSize(3);
  }

  @Test
  void twoUploadsAtOnceCannotBothUseTheSameQuota() {
    Owner limited = new Owner("limited", 25_000);
    Upload slower = send(limited, null, tree(1, 2));
    upload(limited, null, tree(3, 4));
    List<PinRequest> root = List.of(PinRequest.of(rootOf(tree(1, 2)), "", null));
    assertThat(refusalOf(() -> await(slower.commit(root))).reason())
        .isEqualTo(Refused.Reason.OVER_QUOTA);
  }

  @Test
  void aSiteThatFillsItsQuotaCanStillBeReplaced() {
    Owner limited = new Owner("limited", 25_000);
    upload(limited, BLOG, tree(1, 2));
    upload(limited, BLOG, tree(3, 4));
    assertThat(pinnedRoots()).containsExactly(rootOf(tree(3, 4)));
  }

  @Test
  void pinsThatShareAllTheirBlocksAreStillBounded() {
    cache.set(Options.BLOCKS_MAX, "10");
    upload(tree(1, 2, 3, 4));
    upload(tree(2, 1, 3, 4));
    upload(tree(3, 2, 1, 4));
    assertThat(refusalOf(() -> upload(tree(4, 3, 2, 1))))
        .hasMessageContaining("may list 18 blocks");
  }
}
