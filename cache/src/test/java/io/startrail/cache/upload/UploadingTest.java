package io.startrail.cache.upload;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.cache.Content;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.settings.Options;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.Upload;
import io.startrail.dag.CarReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UploadingTest extends UploadCase {
  private final List<Content> site = tree(1, 2, 3);

  @Test
  void anUploadIsServedAndAnnouncedAsASiteAlsoUnderSitesOnly() {
    cache.set(Options.SITES_ONLY, "true");
    Pin pin = upload(site);
    assertThat(pin.bytes()).isEqualTo(site.stream().mapToLong(each -> each.data.length).sum());
    for (int start = 0; start < 2; start++) {
      assertThat(site).allMatch(this::isServed);
      network.run(10);
      assertThat(cache.stats.sites())
          .singleElement()
          .matches(report -> report.state() == SiteReport.State.WHOLE)
          .matches(report -> report.root().equals(pin.root()) && report.problems().isEmpty());
      assertThat(cache.provided).contains(site.get(0).key());
      cache.restart();
      assertThat(pins()).containsExactly(pin);
    }
  }

  @Test
  void theDirectoryGetsTheNewFormatOnlyWithItsFirstPin() {
    send(CI, null, site).close();
    network.run(1);
    assertThat(file("version")).hasContent("1");
    upload(site);
    assertThat(file("version")).hasContent("2");
  }

  @Test
  void noStrangerGetsABlockOfAnOpenUploadAndGivingUpDeletesOnlyWhatItBrought() {
    fillWith(List.of(site.get(1)));
    Upload upload = send(CI, null, site);
    assertThat(isServed(site.get(0))).isFalse();
    assertThat(isServed(site.get(1))).isTrue();
    upload.close();
    network.run(1);
    assertThat(site.stream().filter(cache::caches)).containsExactly(site.get(1));
    assertThat(cache.fileOf(site.get(0))).doesNotExist();
  }

  @Test
  void aCrashLeavesNothingOfAnOpenUploadAndAllElse() {
    fillWith(List.of(site.get(1)));
    List<Content> acknowledged = tree(2, 4);
    upload(acknowledged);
    send(CI, null, site);
    cache.restart();
    network.run(2);
    assertThat(site.stream().filter(cache::caches)).containsExactly(site.get(1), site.get(2));
    assertThat(acknowledged).allMatch(this::isServed);

    await(send(CI, null, site).commit(List.of()));
    network.run(2);
    cache.restart();
    network.run(2);
    assertThat(site).as("no upload was open this time").allMatch(this::isServed);
  }

  @Test
  void anUploadThatFailsLeavesAnothersCopyOfTheSameBlocks() {
    Upload failing = send(CI, null, site);
    Upload passing = send(CI, null, site);
    failing.close();
    await(passing.commit(List.of(PinRequest.of(rootOf(site), "", null))));
    assertThat(site).allMatch(this::isServed);
  }

  @Test
  void anIncompleteUploadNamesTheMissingBlockAndPinsNoneOfItsRoots() {
    List<Content> other = tree(4);
    Upload upload = send(CI, null, Stream.concat(other.stream(), site.stream().limit(3)).toList());
    List<PinRequest> both =
        List.of(PinRequest.of(rootOf(other), "", null), PinRequest.of(rootOf(site), "", null));
    assertThat(refusalOf(() -> await(upload.commit(both))))
        .hasMessageContaining(site.get(3).cid + " is missing");
    assertThat(pins()).isEmpty();
    assertThat(cache.stats.get(Gauge.CACHE_BLOCKS)).isZero();
  }

  @Test
  void aLinkThatUnderstatesItsSizeHidesNoMissingBlock() {
    Content inner = Content.directory(block);
    Content top = Content.dagPb(List.of(inner), "a", child -> child.data.length);
    assertThat(refusalOf(() -> upload(List.of(top, inner))).reason())
        .isEqualTo(Refused.Reason.INCOMPLETE);
  }

  @Test
  void anEmptyFilesBlockNeedNotBeSent() {
    Content empty = Content.raw(0, 0);
    upload(List.of(Content.directory(empty)));
    assertThat(cache.caches(empty)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/ipfs/FILE", "/ipfs/ROOT", "/ipfs/ROOT/b"})
  void aDeniedUploadIsRefusedAndTheOldVersionStaysUp(String rule) throws IOException {
    List<Content> old = tree(1, 9);
    deploy(old);
    cache.deny(rule.replace("FILE", site.get(2).cid + "").replace("ROOT", rootOf(site) + ""));
    assertThat(refusalOf(() -> deploy(site)).reason()).isEqualTo(Refused.Reason.DENIED);
    assertThat(pinnedRoots()).containsExactly(rootOf(old));
    assertThat(currentRoot()).isEqualTo(rootOf(old));
    assertThat(old).allMatch(this::isServed);
  }

  @Test
  void aCachedCopyThatWasTornIsReplacedByTheUploadsOwn() throws IOException {
    fillWith(List.of(site.get(1)));
    Files.write(cache.fileOf(site.get(1)), new byte[10_000]);
    cache.restart();
    upload(site);
    assertThat(cache.fileOf(site.get(1))).hasBinaryContent(site.get(1).data);
  }

  @Test
  void checkingTellsWhatIsWholeAndKeepsItWhateverIsUnpinnedMeanwhile() {
    cache.set(Options.STORAGE_MAX, "100kB");
    Pin first = upload(site);
    Content lone = tree(9).get(0);
    Content top = Content.directory(site.get(0));
    Upload upload = send(CI, null, List.of(lone));
    assertThat(await(upload.check(List.of(top.cid, rootOf(site), lone.cid))))
        .containsExactly(Upload.Presence.LACKING, Upload.Presence.WHOLE, Upload.Presence.BLOCK);
    await(cache.publishing().remove(Set.of(first.id())));
    cache.set(Options.STORAGE_MAX, "1kB");
    network.run(2);
    cache.set(Options.STORAGE_MAX, "100kB");
    await(upload.add(List.of(new CarReader.Section(top.cid, top.data))));
    await(upload.commit(List.of(PinRequest.of(top.cid, "", null))));
    assertThat(site).allMatch(this::isServed);
  }

  @Test
  void uploadingAgainGivesTheSamePinUnderTheNewName() {
    Pin first = upload(site);
    await(send(CI, null, List.of()).commit(List.of(PinRequest.of(rootOf(site), "again", null))));
    assertThat(pins())
        .singleElement()
        .matches(pin -> pin.id().equals(first.id()) && pin.request().name().equals("again"));
  }

  @Test
  void anIdleUploadIsClosedAndOnlySoManyAreOpen() {
    Upload idle = send(CI, null, site);
    IntStream.range(1, 8).forEach(i -> send(CI, null, List.of()));
    assertThat(refusalOf(() -> send(CI, null, List.of()))).hasMessageContaining("too many uploads");
    network.skip(Duration.ofMinutes(6));
    network.run(2);
    assertThat(site).noneMatch(cache::caches);
    assertThat(refusalOf(() -> await(idle.commit(List.of())))).hasMessageContaining("idle");
    assertThat(upload(site).status()).isEqualTo(Pin.Status.PINNED);
  }

  @Test
  void aLedgerThatCannotBeWrittenRefusesTheUpload() throws IOException {
    Pin kept = upload(tree(7));
    Path obstacle = Files.createDirectory(file("uploads/ledger.tmp"));
    assertThat(refusalOf(() -> upload(site))).hasMessageContaining("ledger.tmp");
    assertThat(pins()).containsExactly(kept);
    assertThat(site).noneMatch(cache::caches);
    Files.delete(obstacle);
    upload(site);
    cache.restart();
    assertThat(pins()).hasSize(2);
  }

  @Test
  void anObservingCacheTakesNothing() {
    cache.set(Options.MODE, "observe");
    assertThat(refusalOf(() -> upload(site))).hasMessageContaining("Mode cache");
  }
}
