package io.startrail.cache.announce;

import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.run.Loop;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Goes through the index in bounded steps, and hands each DHT's sweep a batch of what is due. */
final class IndexScan {
  private static final int BLOCKS_PER_STEP = 4096;
  private static final long BETWEEN_STEPS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long SHORTEST_GAP = TimeUnit.SECONDS.toNanos(5);
  private static final long LONGEST_GAP = TimeUnit.MINUTES.toNanos(1);
  private static final long SAVE_INTERVAL = TimeUnit.MINUTES.toNanos(1);

  private enum Stage {
    UNLOADED,
    LOADING,
    RESTORING,
    RESTORED
  }

  private final Loop loop;
  private final BlockIndex index;
  private final ScheduleFile file;
  private final List<DhtAnnouncer> dhts;
  private final BooleanSupplier indexed;
  private Stage stage = Stage.UNLOADED;
  private Iterator<HeldBlock> blocks = Collections.emptyIterator();
  private List<DhtAnnouncer> gathering = List.of();
  private boolean scanning;
  private long lastScan;
  private long nextSave;

  IndexScan(
      Loop loop,
      BlockIndex index,
      ScheduleFile file,
      List<DhtAnnouncer> dhts,
      BooleanSupplier indexed) {
    this.loop = loop;
    this.index = index;
    this.file = file;
    this.dhts = dhts;
    this.indexed = indexed;
  }

  void tick() {
    if (stage == Stage.UNLOADED && indexed.getAsBoolean()) {
      stage = Stage.LOADING;
      file.load(this::onLoaded);
    }
    if (stage == Stage.UNLOADED || stage == Stage.LOADING) {
      return;
    }
    if (!scanning && (stage == Stage.RESTORING || dhts.stream().anyMatch(this::isScanDue))) {
      blocks = index.iterator();
      scanning = true;
      gathering = dhts.stream().filter(DhtAnnouncer::isReadyForBatch).toList();
      gathering.forEach(DhtAnnouncer::openBatch);
    }
    if (scanning) {
      step();
    }
    if (loop.now() >= nextSave) {
      save();
    }
  }

  /** Until every block has its time back, the old file knows more than the index. */
  void save() {
    if (stage == Stage.RESTORED && file.isBehind()) {
      nextSave = Long.MAX_VALUE;
      file.save(() -> nextSave = loop.now() + SAVE_INTERVAL);
    }
  }

  private boolean isScanDue(DhtAnnouncer dht) {
    return dht.isReadyForBatch()
        && loop.now() >= lastScan + (dht.expectsDueKeys() ? SHORTEST_GAP : LONGEST_GAP);
  }

  private void onLoaded() {
    stage = Stage.RESTORING;
    loop.tickBy(loop.now());
  }

  private void step() {
    for (int i = 0; i < BLOCKS_PER_STEP && blocks.hasNext(); i++) {
      HeldBlock held = blocks.next();
      file.restore(held);
      for (DhtAnnouncer dht : gathering) {
        dht.gather(held);
      }
    }
    if (blocks.hasNext()) {
      loop.tickBy(loop.now() + BETWEEN_STEPS);
      return;
    }
    scanning = false;
    lastScan = loop.now();
    stage = Stage.RESTORED;
    file.forgetLoaded();
    gathering.forEach(DhtAnnouncer::closeBatch);
  }
}
