package io.startrail.cache.site;

import io.startrail.bitswap.Cid;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.Stats;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.usage.Usage;
import io.startrail.names.ContentPath;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Publishes how each site stands, for the operator's threads to read. */
final class SiteReporter {
  private final Stats stats;
  private final SiteLists lists;
  private final Pins pins;
  private final UploadPins uploads;
  private final KeptConnections connections;
  private final Usage usage;

  SiteReporter(
      Stats stats,
      SiteLists lists,
      Pins pins,
      UploadPins uploads,
      KeptConnections connections,
      Usage usage) {
    this.usage = usage;
    this.stats = stats;
    this.lists = lists;
    this.pins = pins;
    this.uploads = uploads;
    this.connections = connections;
  }

  /** For sites that wait for the disk to be listed. */
  void reportStarting(List<SiteEntry> entries) {
    Function<ContentPath, List<SiteListing>> listings = lists.listings();
    stats.setSiteListProblems(lists.problems());
    stats.setSites(
        entries.stream()
            .map(SiteEntry::root)
            .map(name -> SiteReport.starting(name.toString(), listings.apply(name)))
            .toList(),
        0);
  }

  void report(List<Site> sites, List<String> problemsOfAll) {
    Function<ContentPath, List<SiteListing>> listings = lists.listings();
    stats.setSiteListProblems(lists.problems());
    List<SiteReport> reports = new ArrayList<>();
    for (Site site : sites) {
      List<String> problems = new ArrayList<>(problemsOfAll);
      addUploadProblems(site.holder().wantedRoot(), problems);
      reports.add(site.report(listings.apply(site.name()), connections, usage, problems));
    }
    stats.setSites(List.copyOf(reports), pins.bytesSharedBySites());
  }

  private void addUploadProblems(@Nullable Cid root, List<String> problems) {
    if (root == null || !uploads.keeps(root)) {
      return;
    }
    if (uploads.isDamaged(root)) {
      problems.add(
          "it was uploaded, and blocks of it have since been damaged, purged or denied;"
              + " unless a peer has them, upload it again");
    }
    if (uploads.exceedWatermark()) {
      problems.add(
          "the uploads, which are never evicted, take more than the cache may pin;"
              + " raise StorageMax, BlocksMax or Limits.Memory, or remove some");
    }
  }
}
