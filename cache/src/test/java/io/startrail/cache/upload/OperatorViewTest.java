package io.startrail.cache.upload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.cache.Content;
import io.startrail.cache.SitesOnDisk;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.OfflinePurge;
import io.startrail.cache.store.Purged;
import io.startrail.cache.upload.api.Owner;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OperatorViewTest extends UploadCase {
  private final List<Content> site = tree(1, 2);
  private final List<Content> sharingAFile = tree(2, 3);

  private Purged purgeOffline(Content block, boolean recursive, boolean force) throws IOException {
    cache.close();
    return OfflinePurge.run(cache.repo, block.key(), recursive, force, Settings.DEFAULTS);
  }

  private void cacheTheOtherSite() {
    origin.holding(sharingAFile);
    cache.follow(sharingAFile.get(0));
    network.run(5);
    cache.follow(new String[0]);
  }

  @Test
  void eachSiteSaysWhoBroughtItAndTheGaugesAddThemUp() {
    upload(new Owner("laptop", Owner.NO_QUOTA), BLOG, sharingAFile);
    deploy(site);
    upload(Owner.OPERATOR, null, site);
    network.run(1);

    assertThat(cache.stats.sites()).map(SiteReport::label).containsExactly("blog", null);
    assertThat(cache.stats.sites()).map(SiteReport::isPlainPin).containsExactly(false, true);
    assertThat(cache.stats.sites().stream().flatMap(each -> each.listings().stream()))
        .map(SiteListing::token)
        .containsExactly(null, "ci", null);
    assertThat(cache.stats.get(Gauge.UPLOAD_PINS)).isEqualTo(3);
    assertThat(cache.stats.get(Gauge.UPLOAD_DISK_BYTES))
        .isEqualTo(cache.stats.get(Gauge.CACHE_BYTES));
  }

  @Test
  void anOwnSitesCurrentVersionIsFoundOnDiskAsSoonAsItIsAcknowledged() throws IOException {
    deploy(sharingAFile);
    deploy(site);
    Files.delete(file("sites"));
    SitesOnDisk disk = new SitesOnDisk(cache.repo);

    assertThat(disk.resolve(disk.nameOf("blog")).root()).isEqualTo(rootOf(site));
    await(cache.publishing().removeSite(BLOG));
    assertThat(new SitesOnDisk(cache.repo).names()).isEmpty();
  }

  @Test
  void aSiteWhoseRecordIsDamagedIsAProblemUntilTheNextDeploy() throws IOException {
    deploy(site);
    Files.writeString(file("keys/blog.record"), "rot");
    cache.restart();
    network.run(2);
    assertThat(cache.stats.siteListProblems()).singleElement().asString().contains("blog.record");
    assertThat(new SitesOnDisk(cache.repo).problems()).hasSize(1);

    deploy(site);
    assertThat(cache.stats.siteListProblems()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"keys/blog.key", "keys/blog.record"})
  void aSiteThatHasLostAFileCanBeRemoved(String lost) throws IOException {
    deploy(site);
    Files.delete(file(lost));
    cache.restart();
    await(cache.publishing().removeSite(BLOG));

    assertThat(cache.stats.sites()).isEmpty();
    assertThat(pins()).isEmpty();
  }

  @Test
  void aPurgeTakesAnUploadsBlocksOnlyByForce() {
    upload(site);
    cacheTheOtherSite();

    assertThat(refusalOf(() -> await(cache.purge(site.get(1), false, false))))
        .hasMessageContaining("--force");
    assertThat(await(cache.purge(sharingAFile.get(0), true, false)).blocks()).isEqualTo(2);
    assertThat(site).allMatch(cache::caches);
    origin.blockDelay = Duration.ofHours(1);
    assertThat(await(cache.purge(site.get(1), false, true)).uploaded()).isOne();
    assertThat(cache.fileOf(site.get(1))).doesNotExist();
  }

  @Test
  void soDoesAPurgeOfAStoppedCache() throws IOException {
    upload(site);
    cacheTheOtherSite();

    assertThatThrownBy(() -> purgeOffline(site.get(1), false, false))
        .hasMessageContaining("--force");
    // Without the catalogue, nothing else tells that the shared file has another root.
    Files.delete(file("catalogue"));
    assertThat(purgeOffline(sharingAFile.get(0), true, false))
        .returns(2, Purged::blocks)
        .returns(1, Purged::uploaded);
    assertThat(site).map(cache::fileOf).allMatch(Files::exists);
    assertThat(purgeOffline(site.get(0), true, true).uploaded()).isEqualTo(3);
  }

  @Test
  void aPurgeNeedsForceWhileTheUploadsCannotBeRead() throws IOException {
    upload(site);
    Files.writeString(file("uploads/ledger"), "rot");
    Files.writeString(file("uploads/" + rootOf(site)), "rot");
    cache.restart();

    assertThat(refusalOf(() -> await(cache.purge(site.get(1), false, false))))
        .hasMessageContaining("may be part of an upload");
    assertThatThrownBy(() -> purgeOffline(site.get(1), false, false))
        .hasMessageContaining("may be part of an upload");
  }
}
