package io.startrail.agent.status;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.cache.SiteControl;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteListing.Source;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.common.Futures;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import io.startrail.names.ContentPath;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;

/** Adds and removes sites for one request. A refusal is an {@link HttpError} or {@link Refused}. */
final class SiteChanges {
  private final NodeView node;
  private final SiteControl control;
  private final Executor server;

  SiteChanges(NodeView node, SiteControl control, Executor server) {
    this.node = node;
    this.control = control;
    this.server = server;
  }

  CompletableFuture<Response> addOwn(SiteLabel label) {
    return control
        .publishing()
        .addSite(label, null)
        .thenApplyAsync(name -> added(ContentPath.of(name), false), server);
  }

  CompletableFuture<Response> follow(SiteEntry entry) {
    boolean isUpdate =
        listed(entry.root())
            .listings(Source.ADDED)
            .anyMatch(old -> old.site().equals(entry.root()));
    return control.addSite(entry).thenApplyAsync(saved -> added(entry.root(), isUpdate), server);
  }

  /** Without force, nothing that was uploaded is given up. */
  CompletableFuture<Response> remove(NamedSite site, boolean force) {
    List<ContentPath> added = site.listings(Source.ADDED).map(SiteListing::site).toList();
    CompletableFuture<Integer> unpinned =
        force || added.isEmpty()
            ? control.publishing().pins().thenComposeAsync(all -> unpin(site, all, force), server)
            : completedFuture(0);
    return unpinned.thenCompose(
        pins ->
            Futures.all(added.stream().map(control::removeAddedSite).toList())
                .thenApplyAsync(
                    saved -> SiteJson.removed(site, pins, listed(site.path()).reports()), server));
  }

  private CompletableFuture<Integer> unpin(NamedSite site, List<Pin> all, boolean force) {
    List<Pin> pins = all.stream().filter(site::isKeptBy).toList();
    if (!force && pins.stream().anyMatch(pin -> pin.status() == Pin.Status.PINNED)) {
      throw new HttpError(
          409,
          "%s was uploaded, so this may be the only copy. Save it with \"startrail export %s -o site.car\", and then remove it with --force"
              .formatted(site, site));
    }
    SiteLabel label = site.label();
    if (label != null) {
      return control.publishing().removeSite(label).thenApply(done -> pins.size());
    }
    if (!pins.isEmpty()) {
      Set<String> ids = pins.stream().map(Pin::id).collect(Collectors.toSet());
      return control.publishing().remove(ids).thenApply(done -> pins.size());
    }
    if (site.listings(Source.ADDED).findAny().isEmpty()) {
      throw new HttpError(
          409,
          site.followed().name()
              + " is listed in the config, which the agent never writes; remove it from Startrail.Sites there");
    }
    return completedFuture(0);
  }

  private Response added(ContentPath name, boolean isUpdate) {
    return SiteJson.added(listed(name).followed(), isUpdate, node.sites().problems());
  }

  private NamedSite listed(ContentPath name) {
    return NamedSite.of(name, node.sites().sites());
  }
}
