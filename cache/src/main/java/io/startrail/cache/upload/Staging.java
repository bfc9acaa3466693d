package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.store.Store;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.common.Futures;
import io.startrail.dag.CarReader;
import io.startrail.dag.ImpliedBlocks;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of one open upload. Each is pinned from the moment that it is known to be good: it has
 * come verified, has been read back from the store, or belongs to an earlier upload. Methods throw,
 * or fail with, {@link Refused}.
 */
final class Staging {
  /** Few enough that all open uploads together leave most of the disk's queue to others. */
  private static final int WRITES_AT_ONCE = 256;

  private static final byte[] NOT_READ = {};

  private final Services services;
  private final Owner owner;
  private final Quota quota;
  private final Set<Multihash> held = new HashSet<>();
  private boolean closed;

  /** What all uploads share. */
  record Services(
      Loop loop,
      LiveSettings settings,
      LiveDenylist denylist,
      BlockIndex index,
      Store store,
      UploadPins pins,
      Room room) {}

  Staging(Services services, Owner owner, @Nullable SiteLabel site) {
    this.services = services;
    this.owner = owner;
    quota = services.room().quotaOf(owner, site);
  }

  Owner owner() {
    return owner;
  }

  int size() {
    return held.size();
  }

  CompletableFuture<Void> add(List<CarReader.Section> blocks) {
    CompletableFuture<Void> added = CompletableFuture.completedFuture(null);
    for (int from = 0; from < blocks.size(); from += WRITES_AT_ONCE) {
      List<CarReader.Section> some =
          blocks.subList(from, Math.min(blocks.size(), from + WRITES_AT_ONCE));
      added =
          added.thenComposeAsync(
              earlier -> Futures.all(some.stream().map(this::add).toList()), services.loop()::post);
    }
    return added;
  }

  /**
   * Holds a block that the store has, and gives null for one that it lacks. The bytes are empty if
   * they were not asked for and did not have to be read.
   */
  CompletableFuture<byte @Nullable []> take(Cid cid, boolean withBytes) {
    Multihash key = cid.multihash();
    checkAllowed(cid);
    HeldBlock block = services.index().get(key);
    if (block == null) {
      byte[] implied = ImpliedBlocks.bytesOf(key);
      return implied == null
          ? CompletableFuture.completedFuture(null)
          : write(key, implied).thenApply(written -> implied);
    }
    if (!block.ready()) {
      CompletableFuture<Void> written = new CompletableFuture<>();
      services.store().afterWrites(() -> written.complete(null));
      return written.thenCompose(done -> take(cid, withBytes));
    }
    if (!withBytes && (held.contains(key) || services.pins().isSynced(key))) {
      hold(key, block.size());
      return CompletableFuture.completedFuture(NOT_READ);
    }
    CompletableFuture<byte @Nullable []> read = new CompletableFuture<>();
    services.store().read(key, read::complete);
    return read.thenCompose(
        data -> {
          // It may have been found damaged, or been evicted and perhaps stored again.
          if (block.isRemoved()) {
            return take(cid, withBytes);
          }
          if (data == null) {
            throw Refusals.ofDisk(services.store().faults());
          }
          hold(key, block.size());
          return CompletableFuture.completedFuture(data);
        });
  }

  /** Completes once these blocks, all of which it holds, would outlast a power cut. */
  CompletableFuture<Void> sync(Stream<Multihash> keys) {
    return services
        .store()
        .sync(keys.distinct().filter(key -> !services.pins().isSynced(key)).toList())
        .exceptionally(
            failure -> {
              throw Refusals.ofDisk(failure);
            });
  }

  /** Blocks that no root was pinned for stay, as ordinary cached ones. */
  void accept() {
    boolean servesOthers = !services.settings().get(Options.SITES_ONLY);
    held.forEach(key -> services.pins().accept(key, servesOthers));
    close();
  }

  void close() {
    closed = true;
    List<Multihash> unwanted = new ArrayList<>();
    for (Multihash key : held) {
      if (services.pins().letGo(key)) {
        unwanted.add(key);
      }
    }
    held.clear();
    services.store().discard(unwanted, "its upload was refused or given up");
  }

  private CompletableFuture<Void> add(CarReader.Section block) {
    Multihash key = block.cid().multihash();
    if (key.isIdentity()) {
      return CompletableFuture.completedFuture(null);
    }
    checkAllowed(block.cid());
    if (services.index().get(key) == null) {
      return write(key, block.data());
    }
    return take(block.cid(), false)
        .thenCompose(found -> found == null ? add(block) : CompletableFuture.completedFuture(null));
  }

  private CompletableFuture<Void> write(Multihash key, byte[] data) {
    hold(key, data.length);
    CompletableFuture<Event> outcome = new CompletableFuture<>();
    services.store().putUnplaced(key, data, "a publisher uploaded it", outcome::complete);
    HeldBlock block = services.index().get(key);
    if (block != null) {
      services.pins().onBrought(block);
    }
    return outcome.thenAccept(
        event -> {
          if (event == Event.FETCH_NO_ROOM) {
            throw services.room().noRoom();
          }
          // A block that was purged meanwhile shows as missing at the commit.
          if (event == Event.FETCH_WRITE_FAILED) {
            throw Refusals.ofDisk(services.store().faults());
          }
        });
  }

  private void hold(Multihash key, int size) {
    checkOpen();
    if (held.contains(key)) {
      return;
    }
    quota.count(key, size);
    quota.check();
    services.room().makeFor(key, size);
    held.add(key);
    services.pins().hold(key);
  }

  private void checkAllowed(Cid cid) {
    checkOpen();
    if (services.denylist().hasRules() && services.denylist().denies(cid)) {
      throw Refusals.denied(cid.toString());
    }
  }

  void checkOpen() {
    if (closed) {
      throw new Refused(Refused.Reason.INVALID, "the upload has ended, or was idle for too long");
    }
  }
}
