package io.startrail.cache;

import static io.startrail.cache.report.SiteListing.Source.ADDED;
import static io.startrail.cache.report.SiteListing.Source.CONFIG;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.settings.SiteList;
import io.startrail.cache.upload.api.Refused;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AddedSitesTest extends SwarmCase {
  private final Content site = Content.directory(block);
  private final String root = site.cid.toString();

  private Path file() {
    return cache.repo.resolve("startrail/added-sites");
  }

  private static void assertRefused(CompletableFuture<Void> change, String words) {
    assertThat(change).isCompletedExceptionally();
    assertThatThrownBy(change::join).hasCauseInstanceOf(Refused.class).hasMessageContaining(words);
  }

  @Test
  void anAddedSiteIsHeldAcrossARestartAndServedUnderSitesOnlyUntilItIsRemoved() {
    origin.holding(site, block);
    cache.set(Options.SITES_ONLY, "true");
    assertThat(cache.addSite("https://gateway.example/ipfs/" + root)).isCompleted();
    network.run(5);
    cache.hangUp(origin);
    cache.restart();
    network.run(5);

    assertThat(cache.stats.sites())
        .singleElement()
        .returns(SiteReport.State.WHOLE, SiteReport::state);
    assertThat(cache.gate.provides(site.key().toBytes())).isTrue();

    cache.parts.addedSites.remove(ContentPath.parsePasted(root), new CompletableFuture<>());
    network.run(2);
    assertThat(cache.gate.provides(site.key().toBytes())).isFalse();
    cache.restart();
    assertThat(cache.stats.sites()).isEmpty();
  }

  @Test
  void addingAgainUpdatesTheEntryAndItsGatewayIsUsed() {
    FakeWeb.Server gateway = network.web.serve("https://gateway.example");
    gateway.holding(List.of(site, block));
    assertThat(cache.addSite(root)).isCompleted();
    network.run(5);
    assertThat(cache.caches(site)).isFalse();

    assertThat(cache.addSite(root, "https://gateway.example")).isCompleted();
    network.run(90);
    assertThat(cache.stats.sites())
        .singleElement()
        .returns(SiteReport.State.WHOLE, SiteReport::state);
  }

  @Test
  void aSiteOnTwoListsIsFollowedOnce() {
    assertThat(cache.follow(site).addSite(root)).isCompleted();

    assertThat(cache.stats.sites()).hasSize(1);
    assertThat(cache.stats.sites().get(0).listings())
        .map(SiteListing::source)
        .containsExactly(CONFIG, ADDED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"[{\"Root\": \"a.test\"", "[\"no root\"]", "\0\0\0\0"})
  void aDamagedFileIsAProblemAndIsKeptUntilItIsMended(String damaged) throws IOException {
    Files.writeString(file(), damaged);
    assertRefused(cache.addSite(root), "added-sites in the repo cannot be read");
    cache.restart();
    assertRefused(cache.addSite(root), "cannot be read");
    assertThat(cache.stats.siteListProblems()).singleElement().asString().contains("added-sites");
    assertThat(file()).hasContent(damaged);

    Files.writeString(file(), "\uFEFF[\"" + root + "\"]\r\n");
    network.run(7);
    assertThat(cache.stats.siteListProblems()).isEmpty();
    assertThat(cache.stats.sites()).hasSize(1);
  }

  @Test
  void aChangeThatCannotBeSavedChangesNothing() throws IOException {
    Files.createDirectories(file().resolveSibling("added-sites.tmp/in the way"));

    assertRefused(cache.addSite(root), "cannot be saved");
    assertThat(cache.stats.sites()).isEmpty();
  }

  @Test
  void changesAtTheSameTimeAllCount() {
    for (Content each : Content.leaves(3, 10)) {
      SiteEntry entry = SiteList.entryOf(each.cid.toString(), null, null, List.of());
      cache.parts.addedSites.add(entry, new CompletableFuture<>());
    }
    cache.work();
    cache.restart();

    assertThat(cache.stats.sites()).hasSize(3);
  }

  @Test
  void aFullListTakesOnlyUpdates() throws IOException {
    List<Content> full = Content.leaves(SiteList.MAX_SITES, 10);
    Files.writeString(
        file(), full.stream().map(each -> "\"" + each.cid + '"').collect(joining(",", "[", "]")));

    assertRefused(cache.addSite(root), "at most 256");
    assertThat(cache.addSite(full.get(0).cid.toString())).isCompleted();
  }

  @Test
  void anOldVersionIsHeldAsFarAsItsBlocksAreOnDisk() {
    Content part = Content.directory(block, Content.raw(2, 500));
    origin.holding(site, block, part);
    cache.follow(site, part);
    network.run(5);
    List<VersionReport> measured = new ArrayList<>();
    cache.parts.reports.measure(
        Stream.of(site, part, Content.raw(3, 500))
            .map(
                v ->
                    new VersionReport(
                        v.cid, "", null, 7, null, "", false, VersionReport.Held.UNKNOWN))
            .toList(),
        measured::addAll);
    cache.work();

    assertThat(measured)
        .map(version -> version.held() + " " + version.size())
        .containsExactly("WHOLE " + (site.data.length + block.data.length), "PART 7", "NONE 7");
  }
}
