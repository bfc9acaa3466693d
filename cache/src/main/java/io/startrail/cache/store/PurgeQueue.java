package io.startrail.cache.store;

import io.startrail.cache.index.HeldBlock;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Runs each {@link PurgeSearch} in its turn, in steps short enough not to hold up the loop. */
final class PurgeQueue {
  private static final int BLOCKS_PER_STEP = 256;
  private static final int MAX_QUEUED = 64;

  private record Job(Supplier<PurgeSearch> start, Consumer<List<HeldBlock>> removed) {}

  private final Disk disk;
  private final BlockFiles files;
  private final Queue<Job> jobs = new ArrayDeque<>();

  PurgeQueue(Disk disk, BlockFiles files) {
    this.disk = disk;
    this.files = files;
  }

  boolean isFull() {
    return jobs.size() >= MAX_QUEUED;
  }

  void add(Supplier<PurgeSearch> start, Consumer<List<HeldBlock>> removed) {
    jobs.add(new Job(start, removed));
    if (jobs.size() == 1) {
      match(start.get());
    }
  }

  private void match(PurgeSearch search) {
    if (search.match(BLOCKS_PER_STEP)) {
      disk.<Void>query(
          () -> {
            search.followLinks(files);
            return null;
          },
          (unused, failure) -> judge(search));
    } else {
      later(() -> match(search));
    }
  }

  private void judge(PurgeSearch search) {
    if (!search.judge(BLOCKS_PER_STEP)) {
      later(() -> judge(search));
      return;
    }
    Job done = jobs.remove();
    List<HeldBlock> removed = search.remove();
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
