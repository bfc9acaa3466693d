package io.startrail.cache;

import io.startrail.cache.report.RecordReport;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.names.ContentPath;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What an operator may do to a running cache's sites, from any thread. */
public interface SiteControl {
  /** Follows a site beside the config's. Completes once that is synced, and the reports show it. */
  CompletableFuture<Void> addSite(SiteEntry site);

  CompletableFuture<Void> removeAddedSite(ContentPath root);

  /**
   * Has one site, or with null all, look its name up and fetch what it lacks without waiting. Once
   * this completes, the sites' reports show that lookup as pending until it has ended.
   */
  CompletableFuture<@Nullable Void> refreshSites(@Nullable ContentPath name);

  /** The last versions of a followed name that became ready, newest first and not measured. */
  CompletableFuture<List<VersionReport>> versions(ContentPath name);

  /** Finds out how much of each is still on disk, as far as that can be done in a short time. */
  CompletableFuture<List<VersionReport>> measure(List<VersionReport> versions);

  /** The IPNS records that a followed site's name leads through, the first to expire first. */
  CompletableFuture<List<RecordReport>> records(ContentPath name);

  Publishing publishing();
}
