package io.startrail.cache.store;

import io.startrail.cache.space.Held;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Runs sweeps on the loop, one at a time and in short steps. */
final class Sweeper {
  private static final int BLOCKS_PER_STEP = 256;
  private static final int MAX_QUEUED = 64;

  private record Job(Supplier<Sweep> start, Consumer<List<Held>> removed) {}

  private final Disk disk;
  private final BlockFiles files;
  private final Queue<Job> jobs = new ArrayDeque<>();

  Sweeper(Disk disk, BlockFiles files) {
    this.disk = disk;
    this.files = files;
  }

  boolean isFull() {
    return jobs.size() >= MAX_QUEUED;
  }

  void add(Supplier<Sweep> start, Consumer<List<Held>> removed) {
    jobs.add(new Job(start, removed));
    if (jobs.size() == 1) {
      match(start.get());
    }
  }

  private void match(Sweep sweep) {
    if (sweep.match(BLOCKS_PER_STEP)) {
      disk.<Void>query(
          () -> {
            sweep.followLinks(files);
            return null;
          },
          (unused, failure) -> judge(sweep));
    } else {
      later(() -> match(sweep));
    }
  }

  private void judge(Sweep sweep) {
    if (!sweep.judge(BLOCKS_PER_STEP)) {
      later(() -> judge(sweep));
      return;
    }
    Job done = jobs.remove();
    List<Held> removed = sweep.remove();
    if (!jobs.isEmpty()) {
      match(jobs.element().start().get());
    }
    done.removed().accept(removed);
  }

  // By way of a disk thread, since a task posted from the loop would run in this same turn.
  private void later(Runnable step) {
    disk.<Void>query(() -> null, (unused, failure) -> step.run());
  }
}
