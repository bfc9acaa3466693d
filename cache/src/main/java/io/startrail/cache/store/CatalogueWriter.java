package io.startrail.cache.store;

import io.startrail.cache.run.Loop;
import io.startrail.cache.space.CatalogueEntry;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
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
  private final Space space;
  private final Disk disk;
  private final CatalogueFile file;
  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();

  /** Entries made during a rewrite, which may have passed their blocks already. */
  private final ByteArrayOutputStream meanwhile = new ByteArrayOutputStream();

  private long records;
  private boolean fitted;
  private boolean incomplete;
  private boolean rewriting;
  private long nextRewrite;

  CatalogueWriter(Loop loop, Space space, Disk disk, CatalogueFile file) {
    this.loop = loop;
    this.space = space;
    this.disk = disk;
    this.file = file;
  }

  void found(CatalogueFile.Page page) {
    records += page.entries().size();
    fitted |= page.fitted();
    incomplete |= page.torn();
  }

  boolean hasFitted() {
    return fitted;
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
    if (!fitted && space.enforcesCapOnDisk() && space.blocks() > 0) {
      fitted = true;
      add(CatalogueFile.fittedRecord());
    }
    flush();
    boolean stale = records > 2L * space.catalogueEntries() + SPARE_RECORDS;
    if ((incomplete || stale) && !rewriting && loop.now() >= nextRewrite) {
      rewriting = true;
      incomplete = false;
      records = 0;
      meanwhile.reset();
      meanwhile.writeBytes(fitted ? CatalogueFile.fittedRecord() : new byte[0]);
      rewrite(space.iterator(), true);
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

  private void rewrite(Iterator<Held> blocks, boolean first) {
    ByteArrayOutputStream part = new ByteArrayOutputStream();
    for (int i = 0; i < BLOCKS_PER_STEP && blocks.hasNext(); i++) {
      for (CatalogueEntry entry : space.entriesOf(blocks.next())) {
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
