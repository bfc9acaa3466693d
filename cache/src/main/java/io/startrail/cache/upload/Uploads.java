package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.site.Followed;
import io.startrail.cache.site.SiteSource;
import io.startrail.cache.site.Sites;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.store.Store;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Publishing.OwnSite;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.cache.upload.api.Upload;
import io.startrail.common.Futures;
import io.startrail.names.Name;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What publishers have pinned. It builds the parts of this package, brings their callers' requests
 * to the loop, and gives the pins to {@link Sites} to follow.
 */
public final class Uploads implements Publishing, SiteSource, Store.Listener {
  private static final long LONGEST_WAIT_FOR_START = Duration.ofSeconds(20).toNanos();
  private static final long LONGEST_WAIT_FOR_SITE = Duration.ofSeconds(10).toNanos();
  private static final long BETWEEN_LOOKS = Duration.ofMillis(10).toNanos();
  private static final int MOST_WAITING = 1024;

  private record Waiter(String id, CompletableFuture<Pin> result) {}

  private final Loop loop;
  private final LiveSettings settings;
  private final Store store;
  private final Sites sites;
  private final SiteNames names;
  private final Supplier<Provider> self;
  private final SavedPins saved;
  private final Room room;
  private final OpenUploads open;
  private final PinChanges changes;
  private final Fetches fetches;
  private final Repairs repairs;
  private final Leftovers leftovers;
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final List<Waiter> waiters = new ArrayList<>();
  private List<SiteEntry> entries = List.of();
  private int pinCount;

  /** The seed keys the fingerprints of blocks, and must be secret from publishers. */
  public Uploads(
      Loop loop,
      LiveSettings settings,
      LiveDenylist denylist,
      CacheLog log,
      BlockIndex index,
      Pins pins,
      UploadPins blocks,
      Store store,
      StateFiles files,
      Sites sites,
      SiteNames names,
      Supplier<Provider> self,
      InstantSource clock,
      long seed) {
    this.loop = loop;
    this.settings = settings;
    this.store = store;
    this.sites = sites;
    this.names = names;
    this.self = self;
    saved = new SavedPins(loop, log, pins, blocks, store.uploadFiles(), this::onPinsChanged);
    Versions versions = new Versions(saved, names);
    room = new Room(index, pins, blocks, sites, saved, versions, seed);
    Staging.Services services =
        new Staging.Services(loop, settings, denylist, index, store, blocks, room);
    DagChecks checks = new DagChecks(services, names, seed);
    Commits commits = new Commits(services, saved, versions, checks, clock);
    open = new OpenUploads(services, checks, commits, this::untilServed);
    changes = new PinChanges(room, blocks, saved, versions, names, checks, commits);
    fetches = new Fetches(services, sites, saved, versions, commits);
    leftovers = new Leftovers(services, files, pins);
    repairs = new Repairs(services, log, sites, saved, versions, commits);
  }

  /** On the loop's thread. */
  public void tick() {
    if (store.isLoaded()) {
      saved.tick();
    }
    if (saved.isLoaded() && names.isLoaded()) {
      loop.runEach(repairs::tick, room::tick, open::tick);
      if (settings.mode() == Mode.CACHE) {
        fetches.tick();
      }
      leftovers.tick(!open.isEmpty());
      if (leftovers.areWithheld()) {
        started.complete(null);
      }
    }
    endWaits();
  }

  @Override
  public void onStoreLoaded() {}

  @Override
  public void onBlocksLost() {
    repairs.onBlocksLost();
  }

  @Override
  public boolean isLoaded() {
    return saved.isLoaded() || saved.isUnreadable();
  }

  @Override
  public List<SiteEntry> entries() {
    return entries;
  }

  @Override
  public Stream<SiteListing> listings() {
    return PinnedSites.listings(saved.ledger(), names.all());
  }

  /** On the loop's thread. False until the ledger and the lists of blocks have been read. */
  public boolean knowsItsBlocks() {
    return saved.isLoaded();
  }

  /** On the loop's thread. In no order. */
  public Stream<Pin> listedPins() {
    return saved.ledger().listed();
  }

  /** On the loop's thread. Failed pins do not count. */
  public int pinCount() {
    return pinCount;
  }

  @Override
  public CompletableFuture<Upload> begin(Owner owner, @Nullable SiteLabel site) {
    return ask(
        () -> {
          checkCaching();
          leftovers.beforeUpload();
          return CompletableFuture.completedFuture(open.begin(owner, site));
        });
  }

  @Override
  public CompletableFuture<Pin> fetch(Owner owner, PinRequest request, @Nullable String replaces) {
    return ask(
        () -> {
          checkCaching();
          return changes.fetch(owner, request, replaces);
        });
  }

  @Override
  public CompletableFuture<Pin> settled(String id) {
    CompletableFuture<Pin> result = new CompletableFuture<>();
    Futures.forward(
        ask(
            () -> {
              if (waiters.size() >= MOST_WAITING) {
                throw new Refused(Refused.Reason.UNAVAILABLE, "too many wait for pins; try again");
              }
              waiters.add(new Waiter(id, result));
              endWaits();
              return result;
            }),
        result);
    return result;
  }

  @Override
  public CompletableFuture<List<Pin>> pins() {
    Comparator<Pin> newestFirst = Comparator.comparing(Pin::created).reversed();
    return ask(
        () ->
            CompletableFuture.completedFuture(
                saved.ledger().listed().sorted(newestFirst).toList()));
  }

  @Override
  public CompletableFuture<Void> remove(Set<String> ids) {
    return ask(() -> changes.remove(ids));
  }

  @Override
  public CompletableFuture<Map<SiteLabel, OwnSite>> sites() {
    return ask(() -> CompletableFuture.completedFuture(Map.copyOf(names.all())));
  }

  @Override
  public CompletableFuture<Name.Key> addSite(SiteLabel site, byte @Nullable [] key) {
    return ask(() -> changes.addSite(site, key));
  }

  @Override
  public CompletableFuture<Void> removeSite(SiteLabel site) {
    return ask(() -> changes.removeSite(site));
  }

  @Override
  public CompletableFuture<Pin> rollBack(SiteLabel site, @Nullable Cid version) {
    return ask(
        () ->
            changes
                .rollBack(site, version)
                .thenCompose(pin -> untilServed(pin).thenApply(served -> pin)));
  }

  @Override
  public Provider self() {
    return self.get();
  }

  /** Runs a request on the loop. One that comes while the cache starts waits for that. */
  private <T> CompletableFuture<T> ask(Supplier<CompletableFuture<T>> request) {
    return loop.ask(
        result -> Futures.forward(whenStarted().thenCompose(ready -> request.get()), result));
  }

  private CompletableFuture<Void> whenStarted() {
    if (started.isDone()) {
      return started;
    }
    if (saved.isUnreadable() || store.isPaused()) {
      return CompletableFuture.failedFuture(Refusals.ofDisk(store.faults()));
    }
    CompletableFuture<Void> ready = new CompletableFuture<>();
    loop.call(
        started::copy,
        LONGEST_WAIT_FOR_START,
        (unused, late) ->
            Loop.completing(ready)
                .done(
                    null,
                    late == null
                        ? null
                        : new Refused(Refused.Reason.UNAVAILABLE, "the cache is still starting")));
    return ready;
  }

  private void checkCaching() {
    if (settings.mode() != Mode.CACHE) {
      throw new Refused(
          Refused.Reason.UNAVAILABLE,
          "the cache takes pins only in Mode cache, on a host that speaks Bitswap");
    }
  }

  private void onPinsChanged() {
    entries = PinnedSites.of(saved.ledger());
    pinCount =
        (int) saved.ledger().listed().filter(pin -> pin.status() != Pin.Status.FAILED).count();
    repairs.onPinsChanged();
    sites.relist();
  }

  private void endWaits() {
    for (Waiter waiter : List.copyOf(waiters)) {
      Pin pin = saved.ledger().find(waiter.id());
      if (pin == null) {
        waiter.result().completeExceptionally(Refusals.noSuchPin());
      } else if (pin.status() != Pin.Status.PINNING) {
        waiter.result().complete(pin);
      }
    }
    waiters.removeIf(waiter -> waiter.result().isDone());
  }

  /** So that a publisher who opens the site's link at once sees the new version. */
  private CompletableFuture<Void> untilServed(Pin pin) {
    SiteLabel site = pin.request().site();
    OwnSite own = site == null ? null : names.all().get(site);
    CompletableFuture<Void> served = new CompletableFuture<>();
    if (own == null) {
      served.complete(null);
    } else {
      look(own.name(), pin.root(), loop.now() + LONGEST_WAIT_FOR_SITE, served);
    }
    return served;
  }

  private void look(Name.Key name, Cid root, long deadline, CompletableFuture<Void> served) {
    Followed followed = sites.followed(name.id().toString());
    if (loop.now() >= deadline || (followed != null && root.equals(followed.root()))) {
      served.complete(null);
    } else {
      loop.at(loop.now() + BETWEEN_LOOKS, () -> look(name, root, deadline, served));
    }
  }
}
