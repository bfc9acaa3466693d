package io.startrail.agent.status;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.SiteControl;
import io.startrail.cache.report.LookupReport;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.UsageToday;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.Purged;
import io.startrail.names.ContentPath;
import io.startrail.names.GatewayLinks;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What the endpoint may see of a node, and do to it. No method blocks. */
public interface NodeView {
  Status status();

  Settings settings();

  Pulse pulse();

  GatewayStatus gateway();

  /** Null while the gateway is not listening. */
  @Nullable GatewayLinks gatewayLinks();

  /** Of the publishers' endpoint, or null while that is off. */
  @Nullable String publishUrl();

  /** Fresher than the list in {@link #status}. */
  SitesStatus sites();

  /** Null while the cache is not running. */
  @Nullable SiteControl siteControl();

  /** Readers and bytes since midnight UTC. Null while the cache is not running. */
  @Nullable UsageToday usageToday();

  /** Of a site, or with null of the whole node. Null while the cache is not running. */
  @Nullable CompletableFuture<UsageReport> usage(@Nullable ContentPath site);

  long hookErrors();

  /** Counts and logs an exception that a request met because of a bug in the agent. */
  void onRequestBug(Throwable cause);

  /** Null where no token file could be kept; nothing can be changed then. */
  @Nullable String token();

  /** Null while the cache is not running. */
  @Nullable CompletableFuture<Snapshot> snapshot(int hottest);

  /** Null while the cache is not running. */
  @Nullable CompletableFuture<LookupReport> lookUp(ContentPath path);

  CompletableFuture<List<ConnectedPeer>> connections(Executor worker);

  CompletableFuture<Purged> purge(Multihash key, boolean recursive, boolean force);
}
