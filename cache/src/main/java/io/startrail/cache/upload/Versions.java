package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.cache.run.Loop;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.Name;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells which of a site's versions are old ones, and drops those as their room is needed. */
final class Versions {
  private static final int MOST_KEPT = 5;

  private final SavedPins saved;
  private final SiteNames names;

  /** The sites whose name is being moved. Any version may be about to become their current one. */
  private final Set<SiteLabel> moving = new HashSet<>();

  Versions(SavedPins saved, SiteNames names) {
    this.saved = saved;
    this.names = names;
  }

  @Nullable Cid currentOf(SiteLabel site) {
    Publishing.OwnSite own = names.all().get(site);
    return own == null ? null : own.root();
  }

  boolean isCurrent(Pin pin) {
    SiteLabel site = pin.request().site();
    return site != null && pin.status() == Pin.Status.PINNED && pin.root().equals(currentOf(site));
  }

  /** The oldest first. Of a site whose record cannot be read, none is known to be old. */
  List<Pin> old() {
    Map<SiteLabel, Publishing.OwnSite> sites = names.all();
    return saved
        .ledger()
        .withStatus(Pin.Status.PINNED)
        .filter(
            pin -> {
              SiteLabel site = pin.request().site();
              Publishing.OwnSite own = site == null ? null : sites.get(site);
              return own != null && !moving.contains(site) && !pin.root().equals(own.root());
            })
        .toList();
  }

  /** Returns whether there was one. */
  boolean dropOldest(Predicate<Pin> among) {
    Optional<Pin> oldest = old().stream().filter(among).findFirst();
    oldest.ifPresent(pin -> saved.amend(ledger -> ledger.without(pin::equals)));
    return oldest.isPresent();
  }

  /** Drops all but the last few versions of a site. */
  void trim(SiteLabel site) {
    boolean dropped = true;
    while (dropped && saved.ledger().versionsOf(site).size() > MOST_KEPT) {
      dropped = dropOldest(pin -> pin.isOf(site));
    }
  }

  /** Drops no version of the site while this work goes on. */
  <T> CompletableFuture<T> whileMoving(SiteLabel site, Supplier<CompletableFuture<T>> work) {
    moving.add(site);
    return CompletableFuture.completedFuture(site)
        .thenCompose(begun -> work.get())
        .whenComplete((value, failure) -> moving.remove(site));
  }

  CompletableFuture<Name.Key> point(SiteLabel site, Cid root) {
    CompletableFuture<Name.Key> pointed = new CompletableFuture<>();
    names.point(site, root, Loop.completing(pointed));
    return pointed;
  }
}
