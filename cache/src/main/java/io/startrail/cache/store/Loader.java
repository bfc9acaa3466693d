package io.startrail.cache.store;

import static java.util.Objects.requireNonNull;

import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.Footprint;
import io.startrail.cache.run.Loop;
import java.io.IOException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Indexes the directory at start: it lists each shard of blocks, and then reads the catalogue. What
 * cannot be read is tried again in a later pass, while the blocks that were found are served.
 */
final class Loader {
  private static final long RETRY_INTERVAL = TimeUnit.SECONDS.toNanos(1);

  private final Loop loop;
  private final BlockIndex index;
  private final Disk disk;
  private final BlockFiles files;
  private final CatalogueFile catalogue;
  private final CatalogueWriter writer;
  private final DiskHealth health;
  private final Runnable beforeFinding;
  private final Runnable afterPass;
  private final BitSet unlisted = new BitSet();
  private final Path directory;
  private long catalogueOffset;
  private long nextTry;
  private boolean running;
  private boolean finished;
  private boolean triedAll;

  Loader(
      Loop loop,
      BlockIndex index,
      Disk disk,
      CacheDirectory directory,
      CatalogueWriter writer,
      DiskHealth health,
      Runnable beforeFinding,
      Runnable afterPass) {
    this.beforeFinding = beforeFinding;
    this.afterPass = afterPass;
    this.loop = loop;
    this.index = index;
    this.disk = disk;
    this.directory = directory.path();
    this.files = new BlockFiles(directory);
    this.catalogue = new CatalogueFile(directory);
    this.writer = writer;
    this.health = health;
    unlisted.set(0, Footprint.SHARDS);
  }

  boolean isFinished() {
    return finished;
  }

  /** Starts a pass over what is not indexed yet, if one is due. */
  void tick() {
    if (!finished && !running && loop.now() >= nextTry) {
      running = true;
      listFrom(0, false);
    }
  }

  /** Once a pass has found new blocks, the catalogue is read from its start for their entries. */
  private void listFrom(int from, boolean progressed) {
    int shard = unlisted.nextSetBit(from);
    if (shard < 0) {
      if (progressed || !triedAll || unlisted.isEmpty()) {
        catalogueOffset = progressed ? 0 : catalogueOffset;
        readCatalogue();
      } else {
        endPass();
      }
      return;
    }
    if (!index.canRestore()) {
      fail(tooMany());
      listFrom(Footprint.SHARDS, progressed);
      return;
    }
    disk.<List<BlockFiles.Found>>query(
        () -> {
          files.tidy(shard);
          return files.list(shard);
        },
        (found, failure) -> {
          if (found == null) {
            fail(failure);
          } else {
            beforeFinding.run();
            found.forEach(block -> index.restore(block.key(), block.size()));
            unlisted.clear(shard);
          }
          listFrom(shard + 1, progressed || found != null);
        });
  }

  private void readCatalogue() {
    long offset = catalogueOffset;
    disk.<CatalogueFile.Page>query(
        () -> catalogue.read(offset),
        (page, failure) -> {
          if (page == null) {
            fail(failure);
          } else {
            page.entries().forEach(index.catalogue()::restore);
            writer.found(page);
            catalogueOffset = page.next();
            if (!page.last()) {
              readCatalogue();
              return;
            }
            finished = unlisted.isEmpty();
          }
          if (finished) {
            writer.onLoaded();
            health.recover(DiskHealth.Fault.INDEXING);
          }
          endPass();
          afterPass.run();
        });
  }

  private void endPass() {
    running = false;
    triedAll = true;
    nextTry = loop.now() + RETRY_INTERVAL;
  }

  private void fail(@Nullable Throwable cause) {
    health.fail(DiskHealth.Fault.INDEXING, requireNonNull(cause));
  }

  private IOException tooMany() {
    return new IOException(
        directory.resolve("blocks")
            + " holds more blocks than there is memory to index; raise Limits.Memory or -Xmx, or, unless it has uploads, stop the node and delete it");
  }
}
