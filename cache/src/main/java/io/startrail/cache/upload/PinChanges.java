package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.run.Loop;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.Name;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The changes that bring no blocks. Each fails with {@link Refused}, or is saved when it ends. */
final class PinChanges {
  private final Room room;
  private final UploadPins blocks;
  private final SavedPins saved;
  private final Versions versions;
  private final SiteNames names;
  private final DagChecks checks;
  private final Commits commits;

  PinChanges(
      Room room,
      UploadPins blocks,
      SavedPins saved,
      Versions versions,
      SiteNames names,
      DagChecks checks,
      Commits commits) {
    this.room = room;
    this.blocks = blocks;
    this.saved = saved;
    this.versions = versions;
    this.names = names;
    this.checks = checks;
    this.commits = commits;
  }

  CompletableFuture<Pin> fetch(Owner owner, PinRequest request, @Nullable String replaces) {
    return saved.inTurn(
        () -> {
          checks.checkNames(request);
          Pin old = replaces == null ? null : find(replaces);
          if (old != null && !Objects.equals(old.request().site(), request.site())) {
            checkNotCurrent(old);
          }
          room.makeForPins(old == null || old.request().site() != null ? 1 : 0);
          Pin pin = commits.newPin(saved.ledger(), owner, request);
          return saved
              .save(
                  ledger -> {
                    Ledger added = ledger.withQuotaOf(owner).with(List.of(pin));
                    return old == null ? added : added.replacing(old, pin);
                  },
                  Map.of())
              .thenApply(done -> pin);
        });
  }

  CompletableFuture<Void> remove(Set<String> ids) {
    return saved.inTurn(
        () -> {
          ids.forEach(id -> checkNotCurrent(find(id)));
          return saveWithout(pin -> ids.contains(pin.id()));
        });
  }

  CompletableFuture<Name.Key> addSite(SiteLabel site, byte @Nullable [] key) {
    return saved.inTurn(
        () -> {
          CompletableFuture<Name.Key> added = new CompletableFuture<>();
          names.add(site, key, Loop.completing(added));
          return added;
        });
  }

  /** The name goes first, so that a crash never leaves it pointing to unpinned blocks. */
  CompletableFuture<Void> removeSite(SiteLabel site) {
    return saved.inTurn(
        () -> {
          CompletableFuture<Void> removed = new CompletableFuture<>();
          // A site whose record cannot be read has only its pins.
          boolean hasPins = saved.ledger().pins().stream().anyMatch(pin -> pin.isOf(site));
          names.remove(
              site,
              (unused, failure) -> {
                boolean isNameless =
                    failure instanceof Refused refused
                        && refused.reason() == Refused.Reason.NOT_FOUND;
                Loop.completing(removed).done(null, isNameless && hasPins ? null : failure);
              });
          return removed.thenCompose(done -> saveWithout(pin -> pin.isOf(site)));
        });
  }

  CompletableFuture<Pin> rollBack(SiteLabel site, @Nullable Cid version) {
    return saved.inTurn(
        () -> {
          if (!names.all().containsKey(site)) {
            throw noSuchSite(site);
          }
          Pin pin = version == null ? versionBeforeCurrent(site) : versionWith(site, version);
          checks.checkNames(pin.request());
          if (blocks.isDamaged(pin.root())) {
            throw new Refused(Refused.Reason.INCOMPLETE, "blocks of " + pin.root() + " are lost");
          }
          return versions
              .whileMoving(site, () -> versions.point(site, pin.root()))
              .thenApply(name -> pin);
        });
  }

  private Pin find(String id) {
    Pin pin = saved.ledger().find(id);
    if (pin == null) {
      throw Refusals.noSuchPin();
    }
    return pin;
  }

  private CompletableFuture<Void> saveWithout(Predicate<Pin> going) {
    return saved.save(
        ledger -> ledger.without(going).withReplacementsEnded(versions::isCurrent), Map.of());
  }

  private Pin versionBeforeCurrent(SiteLabel site) {
    return saved.ledger().versionsOf(site).stream()
        .takeWhile(pin -> !versions.isCurrent(pin))
        .reduce((earlier, later) -> later)
        .orElseThrow(
            () ->
                new Refused(
                    Refused.Reason.NOT_FOUND, "no earlier version of " + site + " is kept"));
  }

  private Pin versionWith(SiteLabel site, Cid root) {
    return saved.ledger().versionsOf(site).stream()
        .filter(pin -> pin.root().multihash().equals(root.multihash()))
        .findFirst()
        .orElseThrow(
            () -> new Refused(Refused.Reason.NOT_FOUND, root + " is no kept version of " + site));
  }

  private void checkNotCurrent(Pin pin) {
    if (versions.isCurrent(pin)) {
      throw new Refused(
          Refused.Reason.INVALID,
          "%s is the current version of the site %s; deploy another, or remove the site"
              .formatted(pin.root(), pin.request().site()));
    }
  }

  private static Refused noSuchSite(SiteLabel site) {
    return new Refused(Refused.Reason.NOT_FOUND, "this cache has no site called " + site);
  }
}
