package io.startrail.agent.status;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.cache.SiteControl;
import io.startrail.cache.report.RecordReport;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.UsageReport;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.settings.SiteList;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.http.Exchange;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.names.ContentPath;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Reads one request below /api/sites/, which has passed the guards. A refusal is an {@link
 * HttpError} or {@link Refused}.
 */
final class SiteRoutes {
  private static final Duration CLIENT_WAIT = Duration.ofSeconds(5);

  /** A change waits for the disk and for deploys, and a rollback for a lookup of the name too. */
  private static final Duration CHANGE_WAIT = Duration.ofMinutes(1);

  private final NodeView node;
  private final SiteControl control;
  private final Request request;
  private final Exchange exchange;

  SiteRoutes(NodeView node, SiteControl control, Request request, Exchange exchange) {
    this.node = node;
    this.control = control;
    this.request = request;
    this.exchange = exchange;
  }

  CompletableFuture<Response> refresh() {
    ContentPath name =
        request.parameter("site").isEmpty() ? null : ContentPath.parse(site().followed().name());
    return control
        .refreshSites(name)
        .thenApplyAsync(begun -> SiteJson.sites(node.sites(), name), exchange);
  }

  CompletableFuture<Response> add() {
    String label = request.query().get("label");
    return label == null ? changes().follow(entry()) : changes().addOwn(new SiteLabel(label));
  }

  CompletableFuture<Response> remove() {
    return changes().remove(site(), Query.flag(request, "force"));
  }

  CompletableFuture<Response> history() {
    return new SiteVersions(node, control, exchange).history(site());
  }

  /** The versions are left out on request, as measuring them reads the disk. */
  CompletableFuture<Response> show() {
    NamedSite site = site();
    SiteReport report = site.followed();
    boolean isBrief = Query.flag(request, "brief");
    ContentPath name = ContentPath.parse(report.name());
    CompletableFuture<UsageReport> usage = node.usage(name);
    if (usage == null) {
      throw new HttpError(503, "the cache is not running");
    }
    CompletableFuture<List<RecordReport>> records = control.records(name);
    CompletableFuture<List<VersionReport>> versions =
        isBrief
            ? completedFuture(List.of())
            : new SiteVersions(node, control, exchange).measured(site);
    String nodeHost = request.header("host").replaceFirst(":\\d*$", "");
    return CompletableFuture.allOf(usage, records, versions)
        .thenApplyAsync(
            all ->
                new SiteDetails(
                        report,
                        records.join(),
                        isBrief ? null : versions.join(),
                        usage.join(),
                        node.gatewayLinks(),
                        nodeHost)
                    .toJson(),
            exchange);
  }

  CompletableFuture<Response> rollBack() {
    exchange.setWaits(CLIENT_WAIT, CHANGE_WAIT);
    Cid version = request.query().containsKey("cid") ? Query.cid(request) : null;
    return new SiteVersions(node, control, exchange).rollBack(site(), version);
  }

  private SiteChanges changes() {
    exchange.setWaits(CLIENT_WAIT, CHANGE_WAIT);
    return new SiteChanges(node, control, exchange);
  }

  private NamedSite site() {
    return NamedSite.find(request.parameter("site"), node.sites().sites());
  }

  private SiteEntry entry() {
    try {
      return SiteList.entryOf(
          request.parameter("site"),
          request.query().get("refresh"),
          request.query().get("storageMax"),
          request.parameter("origins").lines().toList());
    } catch (IllegalArgumentException e) {
      throw new HttpError(400, String.valueOf(e.getMessage()));
    }
  }
}
