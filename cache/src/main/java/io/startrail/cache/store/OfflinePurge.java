package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Inventory;
import io.startrail.cache.report.Decision;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.space.Space;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** Removes blocks from a cache that is not running. */
public final class OfflinePurge {
  private static final String REASON = "by the operator, while the cache was not running";

  private OfflinePurge() {}

  /** Holds the directory's lock meanwhile. An {@link UploadGuard} may refuse it. */
  public static Purged run(
      Path repo, Multihash key, boolean recursive, boolean force, Settings settings)
      throws IOException {
    if (!Files.exists(CacheDirectory.under(repo))) {
      return new Purged(0, 0);
    }
    try (CacheDirectory directory = CacheDirectory.open(repo)) {
      return run(directory, key, recursive, force, settings);
    }
  }

  public static Purged run(
      CacheDirectory directory, Multihash key, boolean recursive, boolean force, Settings settings)
      throws IOException {
    UploadGuard guard = guardOf(directory, force);
    guard.check(key);
    BlockFiles files = new BlockFiles(directory);
    Space space = new Space(settings, 0, Footprint.EXACT);
    BlockIndex index = space.index;
    List<HeldBlock> removed;
    if (recursive) {
      load(index, files, new CatalogueFile(directory));
      PurgeSearch search = PurgeSearch.below(index, key, guard);
      search.match(Integer.MAX_VALUE);
      search.followLinks(files);
      search.judge(Integer.MAX_VALUE);
      removed = search.remove();
    } else {
      files.list(Footprint.shardOf(key)).forEach(found -> index.restore(found.key(), found.size()));
      removed = Stream.ofNullable(guard.letsGo(key) ? index.remove(key) : null).toList();
    }
    files.delete(removed.stream().map(HeldBlock::key).toList());
    Instant now = Instant.now();
    for (HeldBlock held : removed) {
      Decision purge =
          new Decision(
              now,
              Decision.Action.PURGED,
              held.key(),
              held.size(),
              REASON,
              recursive ? space.inventory.fileOf(held, 0) : null,
              Inventory.rootOf(held));
      new AuditLog(directory).append(List.of(purge), settings.get(Options.AUDIT_LOG_MAX));
    }
    return guard.result(removed);
  }

  private static UploadGuard guardOf(CacheDirectory directory, boolean force) {
    try {
      return new UploadGuard(UploadFiles.listedBlocks(directory)::contains, force);
    } catch (IOException e) {
      return UploadGuard.inDoubt(
          "their lists cannot be read (" + DiskErrors.describe(e) + ")", force);
    }
  }

  private static void load(BlockIndex index, BlockFiles files, CatalogueFile catalogue)
      throws IOException {
    for (int shard = 0; shard < Footprint.SHARDS; shard++) {
      if (!index.canRestore()) {
        throw new IOException("the cache holds more blocks than there is memory to index");
      }
      files.list(shard).forEach(found -> index.restore(found.key(), found.size()));
    }
    CatalogueFile.Page page = null;
    while (page == null || !page.last()) {
      page = catalogue.read(page == null ? 0 : page.next());
      page.entries().forEach(index.catalogue()::restore);
    }
  }
}
