package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.run.Context;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.StateFiles;
import java.time.InstantSource;
import java.util.function.BooleanSupplier;

/**
 * Keeps provider records on the DHT. What is in demand is announced at once, at a walk a key.
 * Everything else, renewals and failures included, goes in a sweep that walks once for many keys.
 */
public final class Announcer {
  private final Context context;
  private final Space space;
  private final Schedule schedule;
  private final ProvideQueue queue;
  private final Sweep sweep;
  private final Scan scan;

  /** The sweep waits until {@code indexed} says that the blocks on disk have been listed. */
  public Announcer(
      Context context,
      Space space,
      StateFiles files,
      BooleanSupplier indexed,
      InstantSource clock) {
    this.context = context;
    this.space = space;
    schedule = new Schedule(context, space);
    queue = new ProvideQueue(context, space, schedule);
    sweep = new Sweep(context, space, schedule, queue);
    ScheduleFile file = new ScheduleFile(context, space, schedule, files, clock);
    scan = new Scan(context, space, schedule, file, sweep, indexed);
  }

  /** For a block in demand: queues it, or moves it up, if its record is missing or old. */
  public void offer(Held held) {
    long now = context.now();
    if (schedule.isDeferred(held) ? space.isPopular(held.key(), now) : schedule.isDue(held)) {
      queue.add(held.key(), space.demand(held.key(), now));
    }
  }

  /** Goes ahead of everything, held or not, unless its record is fresh. */
  public void announceNow(Multihash root) {
    if (!schedule.hasFreshRecord(root)) {
      queue.add(root, ProvideQueue.ROOT);
    }
  }

  /** Leaves a new block out until it is popular, or old and read: readers find it by its root. */
  public void defer(Held held) {
    schedule.defer(held);
  }

  /** Has the next sweep announce the block if it has no record, even if it was deferred. */
  public void include(Held held) {
    if (schedule.include(held)) {
      scan.repeatSoon();
    }
  }

  public int queued() {
    return queue.size() + sweep.size();
  }

  public void tick() {
    scan.tick();
  }

  public void flush() {
    queue.flush();
    sweep.flush();
  }

  /** Saves the due times, so that a restart goes on from here. */
  public void finish() {
    scan.save();
  }
}
