package io.startrail.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.Options;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the operator is told of sites with folders, identical files and shared blocks. */
class SiteFiguresTest extends SwarmCase {
  private final List<Content> leaves = Content.leaves(3, 100_000);
  private final Content film = Content.file(leaves);
  private final Content zeros = Content.file(List.of(block, block, block));
  private final Content english = Content.directory(film, zeros);
  private final Content french = Content.directory(film);
  private final Content site = Content.directory(english, french, film);
  private final Content logo = Content.raw(2, 20_000);
  private final Content otherSite = Content.directory(logo, film);

  @BeforeEach
  void publish() {
    origin.holding(leaves).holding(film, block, zeros, english, french, site, logo, otherSite);
  }

  /** The film, and these blocks. */
  private long filmAnd(Content... others) {
    return Stream.concat(Stream.of(others), leaves.stream())
            .mapToLong(each -> each.data.length)
            .sum()
        + film.data.length;
  }

  private static void assertHolds(CachedFile file, long held, long size) {
    assertThat(List.of(file.heldBytes(), file.size())).containsExactly(held, size);
  }

  private void assertWhole(Content root, long size) {
    assertHolds(cache.describe(root), size, size);
  }

  @Test
  void aWholeSiteAndEachOfItsFoldersAndFilesAreWholeAlsoAfterARestart() {
    cache.follow(site);
    for (int start = 0; start < 2; start++) {
      network.run(5);

      assertWhole(site, filmAnd(site, english, french, zeros, block));
      assertWhole(site, cache.stats.sites().get(0).size());
      assertWhole(english, filmAnd(english, zeros, block));
      assertWhole(french, filmAnd(french));
      assertWhole(film, filmAnd());
      assertWhole(zeros, zeros.data.length + block.data.length);
      assertThat(cache.files())
          .allMatch(file -> file.shareHeld() == 1)
          .extracting(CachedFile::root)
          .containsExactlyInAnyOrder(site.cid, english.cid, french.cid, film.cid, zeros.cid);
      cache.restart();
    }
  }

  @Test
  void aFolderLacksExactlyTheBlocksThatAreGone() {
    cache.follow(site);
    network.run(5);
    cache.hangUp(origin);

    cache.parts.purge(leaves.get(0).key(), false, true, new CompletableFuture<>());

    assertHolds(cache.describe(french), filmAnd(french) - 100_000, filmAnd(french));
  }

  @Test
  void aWholeSiteCountsWhatADenylistLeavesOut() throws IOException {
    cache.follow(site);
    network.run(5);
    assertThat(cache.stats.sites().get(0).leftOut()).isZero();

    cache.deny("/ipfs/" + site.cid + "/a/b");
    network.run(5);
    assertThat(cache.stats.sites().get(0))
        .extracting(SiteReport::state, SiteReport::leftOut)
        .containsExactly(SiteReport.State.WHOLE, 1);
  }

  @Test
  void theAuditLogGivesABlockThePathOfItsFile() {
    cache.follow(french);
    network.run(5);

    assertThat(cache.decisions())
        .filteredOn(decision -> !decision.key().equals(french.key()))
        .hasSize(4)
        .map(Decision::file)
        .allSatisfy(file -> assertThat(file.path()).isEqualTo("/ipfs/" + french.cid + "/a"))
        .allSatisfy(file -> assertThat(file.root()).isEqualTo(film.cid));
  }

  @Test
  void blocksThatSitesShareTakeTheirRoomOnce() {
    cache.set(Options.STORAGE_MAX, "450kB").follow(site, otherSite);

    network.run(60);

    assertThat(cache.stats.sites())
        .extracting(SiteReport::state)
        .containsExactly(SiteReport.State.WHOLE, SiteReport.State.WHOLE);
    assertWhole(otherSite, filmAnd(otherSite, logo));
    assertThat(cache.stats.bytesSharedBySites()).isEqualTo(filmAnd());
    assertThat(cache.stats.sites().stream().mapToLong(SiteReport::heldBytes).sum() - filmAnd())
        .isEqualTo(cache.stats.get(Gauge.CACHE_BYTES));
  }

  @Test
  void aSharedBlockIsServedForTheSiteThatIsBeingRead() {
    cache.follow(site, otherSite);
    network.run(5);

    for (Content next : List.of(otherSite, film, leaves.get(0))) {
      first.want(next);
      network.run(1);
    }

    long sent = 100_000L + otherSite.data.length + film.data.length;
    assertThat(cache.stats.get(Event.SERVED_BYTES)).isEqualTo(sent);
    assertThat(cache.stats.sites()).extracting(SiteReport::servedBytes).containsExactly(0L, sent);
  }
}
