package io.startrail.agent.status;

import io.startrail.bitswap.Cid;
import io.startrail.cache.SiteControl;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import io.startrail.names.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Lists a site's versions, and moves its name back to one, for one request. */
final class SiteVersions {
  private final NodeView node;
  private final SiteControl control;
  private final Executor server;

  SiteVersions(NodeView node, SiteControl control, Executor server) {
    this.node = node;
    this.control = control;
    this.server = server;
  }

  CompletableFuture<Response> history(NamedSite site) {
    SiteReport report = changing(site);
    return measured(site).thenApplyAsync(versions -> SiteJson.history(report, versions), server);
  }

  /** Newest first. A CID has none. */
  CompletableFuture<List<VersionReport>> measured(NamedSite site) {
    CompletableFuture<List<VersionReport>> versions =
        site.label() == null ? control.versions(site.path()) : deploys(site);
    return versions.thenCompose(control::measure);
  }

  /** Null stands for the version before the current one. */
  CompletableFuture<Response> rollBack(NamedSite site, @Nullable Cid version) {
    SiteReport report = changing(site);
    SiteLabel label = site.label();
    if (label != null) {
      return control
          .publishing()
          .rollBack(label, version)
          .thenApplyAsync(pin -> SiteJson.rolledBack(report, pin.root()), server);
    }
    return control
        .versions(site.path())
        .thenApplyAsync(
            versions -> {
              throw new HttpError(
                  409, RollbackAdvice.of(site, version, versions, node.sites().sites()));
            },
            server);
  }

  private CompletableFuture<List<VersionReport>> deploys(NamedSite site) {
    SiteReport report = site.followed();
    Cid current = report.nextRoot() == null ? report.root() : report.nextRoot();
    Publishing publishing = control.publishing();
    return publishing
        .pins()
        .thenCombineAsync(
            publishing.sites(),
            (pins, sites) -> {
              Publishing.OwnSite own = sites.get(site.label());
              return versionsOf(site, pins, own == null ? current : own.root());
            },
            server);
  }

  private static List<VersionReport> versionsOf(
      NamedSite site, List<Pin> pins, @Nullable Cid current) {
    List<VersionReport> versions = new ArrayList<>();
    for (Pin pin : pins) {
      if (site.isKeptBy(pin) && pin.status() == Pin.Status.PINNED) {
        Cid root = pin.root();
        versions.add(
            new VersionReport(
                root,
                "",
                pin.created(),
                pin.bytes(),
                pin.token(),
                pin.request().name(),
                root.equals(current),
                VersionReport.Held.WHOLE));
      }
    }
    // Another holder of the key has published it.
    if (current != null && versions.stream().noneMatch(VersionReport::current)) {
      versions.add(
          0, new VersionReport(current, "", null, 0, null, "", true, VersionReport.Held.UNKNOWN));
    }
    return versions;
  }

  private static SiteReport changing(NamedSite site) {
    if (site.path().name() instanceof Name.Fixed) {
      throw new HttpError(
          400, site.path() + " is a CID, which never changes; give a site's label or name");
    }
    return site.followed();
  }
}
