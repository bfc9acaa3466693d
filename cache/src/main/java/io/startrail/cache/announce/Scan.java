package io.startrail.cache.announce;

import io.startrail.cache.run.Context;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import java.util.Collections;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Goes through the index in bounded steps, and hands the sweep a batch of what is due. */
final class Scan {
  private static final int BLOCKS_PER_STEP = 4096;
  private static final long BETWEEN_STEPS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long SHORTEST_REST = TimeUnit.SECONDS.toNanos(5);
  private static final long LONGEST_REST = TimeUnit.MINUTES.toNanos(1);
  private static final long SAVE_INTERVAL = TimeUnit.MINUTES.toNanos(1);

  private enum Stage {
    UNLOADED,
    LOADING,
    RESTORING,
    RESTORED
  }

  private final Context context;
  private final Space space;
  private final Schedule schedule;
  private final ScheduleFile file;
  private final Sweep sweep;
  private final BooleanSupplier indexed;
  private Stage stage = Stage.UNLOADED;
  private Iterator<Held> blocks = Collections.emptyIterator();
  private boolean scanning;
  private boolean repeatSoon;
  private long lastScan = -LONGEST_REST;
  private long savedChanges;
  private long nextSave;

  Scan(
      Context context,
      Space space,
      Schedule schedule,
      ScheduleFile file,
      Sweep sweep,
      BooleanSupplier indexed) {
    this.context = context;
    this.space = space;
    this.schedule = schedule;
    this.file = file;
    this.sweep = sweep;
    this.indexed = indexed;
  }

  void repeatSoon() {
    repeatSoon = true;
  }

  void tick() {
    if (stage == Stage.UNLOADED && indexed.getAsBoolean()) {
      stage = Stage.LOADING;
      file.load(this::onLoaded);
    }
    if (stage == Stage.UNLOADED || stage == Stage.LOADING) {
      return;
    }
    long rest = repeatSoon ? SHORTEST_REST : LONGEST_REST;
    if (!scanning && sweep.isIdle() && context.now() >= lastScan + rest) {
      blocks = space.iterator();
      scanning = true;
      repeatSoon = false;
    }
    if (scanning) {
      step();
    }
    if (context.now() >= nextSave) {
      save();
    }
  }

  /** Until every block has its time back, the old file knows more than the index. */
  void save() {
    if (stage == Stage.RESTORED && schedule.changes() != savedChanges) {
      savedChanges = schedule.changes();
      nextSave = Long.MAX_VALUE;
      file.save(() -> nextSave = context.now() + SAVE_INTERVAL);
    }
  }

  private void onLoaded() {
    stage = Stage.RESTORING;
    context.loop.tickBy(context.now());
  }

  private void step() {
    for (int i = 0; i < BLOCKS_PER_STEP && blocks.hasNext(); i++) {
      Held held = blocks.next();
      file.restore(held);
      schedule.adoptEarlyRecord(held);
      if (held.ready() && schedule.isDue(held)) {
        // It may not fit the batch, or fail.
        repeatSoon = true;
        sweep.add(held);
      }
    }
    if (blocks.hasNext()) {
      context.loop.tickBy(context.now() + BETWEEN_STEPS);
      return;
    }
    scanning = false;
    lastScan = context.now();
    stage = Stage.RESTORED;
    file.forgetLoaded();
    sweep.begin();
  }
}
