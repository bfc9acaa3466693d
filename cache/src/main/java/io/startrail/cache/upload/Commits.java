package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns an upload's blocks into pins. The order is what makes an acknowledgement true after a
 * crash: check that the DAG is whole, sync its blocks, save the pin, and only then move the name.
 */
final class Commits {
  private final Staging.Services services;
  private final SavedPins saved;
  private final Versions versions;
  private final DagChecks checks;
  private final InstantSource clock;

  Commits(
      Staging.Services services,
      SavedPins saved,
      Versions versions,
      DagChecks checks,
      InstantSource clock) {
    this.services = services;
    this.saved = saved;
    this.versions = versions;
    this.checks = checks;
    this.clock = clock;
  }

  CompletableFuture<List<Pin>> pinUploaded(Staging staging, List<PinRequest> requests) {
    if (requests.size() > 1 && requests.stream().anyMatch(request -> request.site() != null)) {
      throw new Refused(Refused.Reason.INVALID, "a deploy of a site takes exactly one root");
    }
    if (requests.isEmpty()) {
      return CompletableFuture.completedFuture(List.of());
    }
    SiteLabel site = requests.get(0).site();
    return whenWhole(
        staging,
        requests,
        lists -> {
          Ledger before = saved.ledger();
          List<Pin> pins = pinsFor(staging.owner(), requests, lists);
          List<Pin> fresh = pins.stream().filter(pin -> before.find(pin.id()) == null).toList();
          services.room().makeForPins(site == null ? fresh.size() : 0);
          Supplier<CompletableFuture<Void>> save = () -> saved.save(all -> all.with(pins), lists);
          if (site == null) {
            return save.get().thenApply(done -> pins);
          }
          return deploy(
                  staging.owner(),
                  site,
                  pins.get(0),
                  Instant.MAX,
                  () -> save.get().thenCompose(done -> pointOrUndo(site, pins.get(0), fresh)))
              .thenApply(done -> pins);
        });
  }

  /**
   * For a pin whose site has fetched its blocks. Its owner takes "pinned" to mean that the name has
   * moved, so that comes first here. After a crash the pin is simply completed again.
   */
  CompletableFuture<Void> pinFetched(Staging staging, Pin fetched) {
    SiteLabel site = fetched.request().site();
    return whenWhole(
        staging,
        List.of(fetched.request()),
        lists -> {
          if (!fetched.equals(saved.ledger().find(fetched.id()))) {
            throw Refusals.noSuchPin();
          }
          Pin pin = fetched.pinned(bytesOf(lists, fetched.root()));
          Supplier<CompletableFuture<Void>> save =
              () ->
                  saved.save(
                      all -> all.with(List.of(pin)).withReplacementsEnded(versions::isCurrent),
                      lists);
          return site == null
              ? save.get()
              : deploy(
                  staging.owner(),
                  site,
                  pin,
                  pin.created(),
                  () -> versions.point(site, pin.root()).thenCompose(name -> save.get()));
        });
  }

  /** For a pinned root whose list of blocks was unreadable. */
  CompletableFuture<Void> listAgain(Staging staging, Cid root) {
    return whenWhole(
        staging,
        List.of(PinRequest.of(root, "", null)),
        lists -> saved.save(UnaryOperator.identity(), lists));
  }

  Pin newPin(Ledger ledger, Owner owner, PinRequest request) {
    Instant created = ledger.nextCreated(clock.instant());
    return new Pin(
        UUID.randomUUID().toString(), owner.name(), created, request, Pin.Status.PINNING, 0, "");
  }

  /** Checks and syncs the DAGs, and then takes the last step in its turn. */
  private <T> CompletableFuture<T> whenWhole(
      Staging staging,
      List<PinRequest> requests,
      Function<Map<Cid, Set<Multihash>>, CompletableFuture<T>> lastStep) {
    return checks
        .listBlocks(staging, requests)
        .thenCompose(
            lists ->
                staging.sync(lists.values().stream().flatMap(Set::stream)).thenApply(done -> lists))
        .thenCompose(
            lists ->
                saved.inTurn(
                    () -> {
                      checkStillFits(staging.owner(), requests.get(0).site(), lists);
                      return lastStep.apply(lists);
                    }));
  }

  /** Other uploads, or a purge, may have come between. */
  private void checkStillFits(
      Owner owner, @Nullable SiteLabel site, Map<Cid, Set<Multihash>> lists) {
    Quota quota = services.room().quotaOf(owner, site);
    for (Set<Multihash> list : lists.values()) {
      quota.countHeld(list);
      for (Multihash key : list) {
        if (services.store().find(key) == null) {
          throw Refusals.incomplete(Cid.v1(Cid.RAW, key));
        }
      }
    }
    quota.check();
    services.room().makeForLists(lists);
  }

  private List<Pin> pinsFor(
      Owner owner, List<PinRequest> requests, Map<Cid, Set<Multihash>> lists) {
    List<Pin> pins = new ArrayList<>();
    for (PinRequest request : requests) {
      Ledger ledger = saved.ledger().with(pins);
      Pin fresh = newPin(ledger, owner, request).pinned(bytesOf(lists, request.root()));
      Pin earlier = ledger.listed().filter(fresh::repeats).findFirst().orElse(null);
      pins.add(earlier == null ? fresh : earlier.withRequest(renamed(earlier.request(), request)));
    }
    return pins;
  }

  /** As in Kubo, pinning again under a name changes the pin's name. */
  private static PinRequest renamed(PinRequest earlier, PinRequest again) {
    String name = again.name().isEmpty() ? earlier.name() : again.name();
    return new PinRequest(earlier.root(), name, earlier.site(), earlier.origins(), earlier.meta());
  }

  private CompletableFuture<Void> pointOrUndo(SiteLabel site, Pin pin, List<Pin> fresh) {
    return versions
        .point(site, pin.root())
        .<Void>thenApply(name -> null)
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                saved.amend(ledger -> ledger.without(fresh::contains));
              }
            });
  }

  /**
   * Does the work that makes a pin its site's current version, and tidies the others.
   *
   * @param asked when this version was asked for. An upload counts as later than every fetch
   */
  private CompletableFuture<Void> deploy(
      Owner owner, SiteLabel site, Pin pin, Instant asked, Supplier<CompletableFuture<Void>> work) {
    Cid before = versions.currentOf(site);
    return versions
        .whileMoving(site, work)
        .thenRun(
            () -> {
              saved.amend(
                  ledger ->
                      ledger
                          .with(fetchesBefore(asked, site, ledger))
                          .withReplacementsEnded(versions::isCurrent)
                          .without(other -> !other.id().equals(pin.id()) && pin.repeats(other))
                          .withLast(other -> other.isOf(site) && other.root().equals(before))
                          .withLast(pin::equals));
              versions.trim(site);
              services.room().trimTo(owner);
            });
  }

  /** An earlier version that is still being fetched must not take the site back when it comes. */
  private List<Pin> fetchesBefore(Instant asked, SiteLabel site, Ledger ledger) {
    return ledger
        .withStatus(Pin.Status.PINNING)
        .filter(pin -> pin.isOf(site) && pin.created().isBefore(asked))
        .map(pin -> pin.failed("a later version of the site was deployed first"))
        .toList();
  }

  private long bytesOf(Map<Cid, Set<Multihash>> lists, Cid root) {
    return lists.getOrDefault(root, Set.of()).stream()
        .flatMap(key -> Stream.ofNullable(services.index().get(key)))
        .mapToLong(HeldBlock::size)
        .sum();
  }
}
