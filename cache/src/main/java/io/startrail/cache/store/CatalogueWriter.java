package io.startrail.cache.store;

import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.CatalogueEntry;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.run.Loop;
import io.startrail.cache.space.Allocator;
import java.io.ByteArrayOutputStream;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;

/** Appends new entries to the catalogue's file, and rewrites it once half of it is stale. */
final class CatalogueWriter {
  private static final int SPARE_RECORDS = 256;
  private static final int BLOCKS_PER_STEP = 512;
  private static final int MAX_PENDING_BYTES = 1 << 16;
  private static final long RETRY_INTERVAL = TimeUnit.SECONDS.toNanos(10);

  private final Loop loop;
  private final BlockIndex index;
  private final Allocator allocator;
  private final Disk disk;
  private final CatalogueFile file;
  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();

  /** Entries made during a rewrite, which may have gone past their blocks and must add them too. */
  private final ByteArrayOutputStream meanwhile = new ByteArrayOutputStream();

  private long records;
  private boolean fitted;
  private boolean incomplete;
  private boolean rewriting;
  private long nextRewrite;

  CatalogueWriter(Loop loop, BlockIndex index, Allocator allocator, Disk disk, CatalogueFile file) {
    this.loop = loop;
    this.index = index;
    this.allocator = allocator;
    this.disk = disk;
    this.file = file;
  }

  void found(CatalogueFile.Page page) {
    records += page.entries().size();
    fitted |= page.fitted();
    incomplete |= page.torn();
  }

  /**
   * The whole file has been read. If it does not say that the cache once fitted its cap on disk,
   * the cache is from a release that counted fewer bytes, and is left to shrink gradually.
   */
  void onLoaded() {
    allocator.enforceCapOnDisk(fitted);
  }

  void add(CatalogueEntry entry) {
    records++;
    add(CatalogueFile.recordOf(entry));
  }

  void flush() {
    if (pending.size() > 0) {
      byte[] batch = drain(pending);
      disk.change(() -> file.append(batch), (unused, failure) -> incomplete |= failure != null);
    }
  }

  void tick() {
    if (!fitted && allocator.enforcesCapOnDisk() && index.usage().blocks() > 0) {
      fitted = true;
      add(CatalogueFile.fittedRecord());
    }
    flush();
    boolean stale = records > 2L * index.catalogue().entries() + SPARE_RECORDS;
    if ((incomplete || stale) && !rewriting && loop.now() >= nextRewrite) {
      rewriting = true;
      incomplete = false;
      records = 0;
      meanwhile.reset();
      meanwhile.writeBytes(fitted ? CatalogueFile.fittedRecord() : new byte[0]);
      rewrite(index.iterator(), true);
    }
  }

  private void add(byte[] record) {
    pending.writeBytes(record);
    if (rewriting) {
      meanwhile.writeBytes(record);
    }
    if (pending.size() > MAX_PENDING_BYTES) {
      flush();
    }
  }

  private void rewrite(Iterator<HeldBlock> blocks, boolean first) {
    ByteArrayOutputStream part = new ByteArrayOutputStream();
    for (int i = 0; i < BLOCKS_PER_STEP && blocks.hasNext(); i++) {
      for (CatalogueEntry entry : blocks.next().catalogueEntries()) {
        records++;
        part.writeBytes(CatalogueFile.recordOf(entry));
      }
    }
    part.writeBytes(drain(meanwhile));
    boolean last = !blocks.hasNext();
    disk.change(
        () -> file.rewrite(part.toByteArray(), first, last),
        (unused, failure) -> {
          if (failure == null && !last) {
            rewrite(blocks, false);
            return;
          }
          rewriting = false;
          if (failure != null) {
            incomplete = true;
            nextRewrite = loop.now() + RETRY_INTERVAL;
          }
        });
  }

  private static byte[] drain(ByteArrayOutputStream buffer) {
    byte[] bytes = buffer.toByteArray();
    buffer.reset();
    return bytes;
  }
}
