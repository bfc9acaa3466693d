package io.startrail.cache.upload;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.site.Sites;
import io.startrail.cache.upload.api.Owner;
import io.startrail.common.Futures;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Notices that blocks of uploads have been lost, and syncs those that their sites fetch again. It
 * also reads all of them now and then, so that damage shows while a peer may still have a copy.
 */
final class Repairs {
  private static final long BETWEEN_SCRUBS = Duration.ofDays(7).toNanos();
  private static final long SCRUB_NANOS_PER_BYTE = Duration.ofSeconds(1).toNanos() / (2 << 20);
  private static final int SCRUB_BYTES_PER_STEP = 1 << 20;

  /** What opening a file costs, in bytes of reading. */
  private static final int SCRUB_BYTES_PER_BLOCK = 16 << 10;

  private static final long RETRY = Duration.ofSeconds(30).toNanos();

  private final Staging.Services services;
  private final CacheLog log;
  private final Sites sites;
  private final SavedPins saved;
  private final Versions versions;
  private final Commits commits;

  private Set<Multihash> lost = Set.of();
  private boolean outdated = true;
  private boolean syncing;
  private long nextListing;
  private Iterator<Multihash> toScrub = Collections.emptyIterator();
  private long nextScrub;
  private long nextScrubStep;

  Repairs(
      Staging.Services services,
      CacheLog log,
      Sites sites,
      SavedPins saved,
      Versions versions,
      Commits commits) {
    this.services = services;
    this.log = log;
    this.sites = sites;
    this.saved = saved;
    this.versions = versions;
    this.commits = commits;
  }

  void onBlocksLost() {
    outdated = true;
  }

  /** A new upload may have brought what was lost, and a removed pin may have needed it. */
  void onPinsChanged() {
    outdated |= !lost.isEmpty();
  }

  void tick() {
    if (outdated) {
      findLost();
    }
    if (!syncing) {
      syncReturned();
    }
    listAgain();
    scrub();
  }

  private void findLost() {
    Set<Multihash> before = lost;
    lost = services.pins().findLost();
    outdated = false;
    if (!before.containsAll(lost)) {
      log.info(lost.size() + " of the uploads' blocks are lost: damaged, purged or denied");
    } else if (lost.size() < before.size()) {
      sites.endBackOff();
    }
    // No site fetches an old version's blocks, and nobody could go back to it.
    versions.old().stream()
        .filter(pin -> services.pins().isDamaged(pin.root()))
        .forEach(pin -> versions.dropOldest(pin::equals));
  }

  private void syncReturned() {
    List<HeldBlock> returned =
        lost.stream().flatMap(key -> Stream.ofNullable(services.store().find(key))).toList();
    if (!returned.isEmpty()) {
      syncing = true;
      Futures.when(
          services.store().sync(returned.stream().map(HeldBlock::key).toList()),
          synced -> {
            returned.forEach(services.pins()::onSynced);
            syncing = false;
            outdated = true;
          },
          failure -> services.loop().at(services.loop().now() + RETRY, () -> syncing = false));
    }
  }

  private void listAgain() {
    if (services.loop().now() < nextListing || saved.unlisted().isEmpty()) {
      return;
    }
    nextListing = Long.MAX_VALUE;
    CompletableFuture<?> all = CompletableFuture.completedFuture(null);
    for (Cid root : saved.unlisted()) {
      Staging staging = new Staging(services, Owner.OPERATOR, null);
      all =
          all.thenCompose(earlier -> commits.listAgain(staging, root))
              .handle((listed, failure) -> staging)
              .thenAccept(Staging::close);
    }
    Futures.after(all, () -> nextListing = services.loop().now() + RETRY);
  }

  /** The store drops a block that it finds damaged, and reports the loss. */
  private void scrub() {
    long now = services.loop().now();
    if (!toScrub.hasNext() && now >= nextScrub) {
      toScrub = services.pins().keptBlocks().iterator();
      nextScrub = now + BETWEEN_SCRUBS;
    }
    long bytes = 0;
    while (now >= nextScrubStep
        && bytes < SCRUB_BYTES_PER_STEP
        && toScrub.hasNext()
        && !services.store().isBusyReading()) {
      HeldBlock block = services.store().find(toScrub.next());
      bytes += SCRUB_BYTES_PER_BLOCK + (block == null ? 0 : block.size());
      if (block != null) {
        services.store().read(block.key(), data -> {});
      }
    }
    if (bytes > 0) {
      nextScrubStep = now + bytes * SCRUB_NANOS_PER_BYTE;
      services.loop().tickBy(nextScrubStep);
    }
  }
}
