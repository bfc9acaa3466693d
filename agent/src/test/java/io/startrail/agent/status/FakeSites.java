package io.startrail.agent.status;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.agent.FakeHost;
import io.startrail.bitswap.Cid;
import io.startrail.cache.SiteControl;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.RecordReport;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.report.SiteListing.Source;
import io.startrail.cache.report.SiteReport;
import io.startrail.cache.report.VersionReport;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Publishing.OwnSite;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cache.upload.api.Upload;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Lists of sites and pins in memory. It begins with one site in the config. */
final class FakeSites implements SiteControl, Publishing {
  static final Name.Key KEY = new Name.Key(FakeHost.peer(1));

  final List<SiteListing> listings =
      new ArrayList<>(List.of(SiteListing.of(ContentPath.parse("/ipns/a.test"), Source.CONFIG)));
  final List<Pin> pins = new ArrayList<>();
  final List<SiteEntry> added = new ArrayList<>();
  final List<String> refreshed = new ArrayList<>();
  final List<VersionReport> log = new ArrayList<>();
  final Map<SiteLabel, OwnSite> own = new HashMap<>();

  List<SiteReport> reports() {
    return listings.stream()
        .map(SiteListing::site)
        .distinct()
        .map(site -> listings.stream().filter(each -> each.site().equals(site)))
        .map(ofSite -> FakeNode.report(ofSite.toArray(SiteListing[]::new)))
        .toList();
  }

  /** A null label makes a plain pin. */
  void upload(Cid root, String label, String token) {
    SiteLabel site = label == null ? null : new SiteLabel(label);
    Instant time = Instant.ofEpochSecond(pins.size());
    PinRequest request = PinRequest.of(root, "build " + pins.size(), site);
    pins.add(0, new Pin("id" + pins.size(), token, time, request, Pin.Status.PINNED, 5, ""));
    if (site == null) {
      listings.add(
          new SiteListing(ContentPath.of(new Name.Fixed(root)), Source.PINNED, null, token));
    } else {
      own.put(site, new OwnSite(KEY, root));
      listings.add(SiteListing.own(KEY, label, token));
    }
  }

  @Override
  public CompletableFuture<Void> addSite(SiteEntry site) {
    added.add(site);
    listings.add(SiteListing.of(site.root(), Source.ADDED));
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Name.Key> addSite(SiteLabel site, byte[] key) {
    listings.add(SiteListing.own(KEY, site.text(), null));
    return completedFuture(KEY);
  }

  @Override
  public CompletableFuture<Void> removeAddedSite(ContentPath root) {
    listings.removeIf(SiteListing.of(root, Source.ADDED)::equals);
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Void> refreshSites(ContentPath name) {
    refreshed.add(Objects.toString(name, "all"));
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<List<VersionReport>> versions(ContentPath name) {
    return completedFuture(log);
  }

  @Override
  public CompletableFuture<List<VersionReport>> measure(List<VersionReport> versions) {
    return completedFuture(
        versions.stream()
            .map(each -> each.measured(each.size(), VersionReport.Held.PART))
            .toList());
  }

  @Override
  public CompletableFuture<List<RecordReport>> records(ContentPath name) {
    return completedFuture(
        name.name() instanceof Name.Fixed
            ? List.of()
            : List.of(new RecordReport(KEY, 7, Instant.EPOCH, name.name().equals(KEY))));
  }

  @Override
  public Publishing publishing() {
    return this;
  }

  @Override
  public CompletableFuture<List<Pin>> pins() {
    return completedFuture(List.copyOf(pins));
  }

  @Override
  public CompletableFuture<Void> remove(Set<String> ids) {
    pins.removeIf(pin -> ids.contains(pin.id()));
    listings.removeIf(listing -> listing.source() == Source.PINNED);
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Map<SiteLabel, OwnSite>> sites() {
    return completedFuture(own);
  }

  @Override
  public CompletableFuture<Void> removeSite(SiteLabel site) {
    pins.removeIf(pin -> site.equals(pin.request().site()));
    listings.removeIf(listing -> site.text().equals(listing.label()));
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Pin> rollBack(SiteLabel site, Cid version) {
    return pins.stream()
        .skip(version == null ? 1 : 0)
        .filter(pin -> version == null || pin.request().root().equals(version))
        .findFirst()
        .map(CompletableFuture::completedFuture)
        .orElse(failedFuture(new Refused(Refused.Reason.NOT_FOUND, "no such version")));
  }

  @Override
  public CompletableFuture<Upload> begin(Owner owner, SiteLabel site) {
    throw new UnsupportedOperationException();
  }

  @Override
  public CompletableFuture<Pin> fetch(Owner owner, PinRequest request, String replaces) {
    throw new UnsupportedOperationException();
  }

  @Override
  public CompletableFuture<Pin> settled(String id) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Provider self() {
    throw new UnsupportedOperationException();
  }
}
