package io.startrail.agent;

import io.startrail.agent.Problems.Topic;
import io.startrail.agent.status.Status;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.Cache;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.memory.HeapShare;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.MemoryUser;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Tap;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Ticker;
import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.CacheDirectory;
import io.startrail.cache.store.OfflinePurge;
import io.startrail.cache.store.Purged;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Refused;
import io.startrail.publish.car.UploadMemory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Starts, reconfigures and stops one node's cache, and keeps its denylists current. */
final class CacheKeeper implements AutoCloseable {
  private static final int MAX_WAITING_PURGES = 16;

  private record Purge(
      Multihash key, boolean recursive, boolean force, CompletableFuture<Purged> result) {}

  private final Path repo;
  private final SwitchableTap tap;
  private final Stats stats;
  private final Ticker ticker;
  private final Problems problems;
  private final Log log;
  private final DenylistWatch denylists;
  private final BlockingQueue<Purge> purges = new ArrayBlockingQueue<>(MAX_WAITING_PURGES);
  private final HeapShare heap = HeapShare.ofThisJvm();
  private final UploadMemory uploadMemory = new UploadMemory();

  private @Nullable CacheDirectory directory;
  private volatile @Nullable Cache cache;
  private volatile Settings applied = Settings.DEFAULTS;

  CacheKeeper(
      Path repo, SwitchableTap tap, Stats stats, Ticker ticker, Problems problems, Log log) {
    this.repo = repo;
    this.tap = tap;
    this.stats = stats;
    this.ticker = ticker;
    this.problems = problems;
    this.log = log;
    this.denylists = new DenylistWatch(repo, problems, log);
  }

  /** Starts, stops or reconfigures the cache to match the settings. Called at every step. */
  void follow(Settings settings, Host host) {
    purgeOnDisk(settings);
    Cache running = cache;
    if (settings.get(Options.MODE) == Mode.OFF) {
      stop();
    } else if (running == null) {
      start(settings, host);
    } else {
      if (budget(settings, host)) {
        running.reconfigure(applied);
      }
      if (denylists.poll(settings, heap.budget(settings))) {
        running.deny(denylist());
        log.line("denylists reloaded: " + denylist().rules() + " rules");
      }
    }
  }

  /** This node's part of the heap. Safe on any thread. */
  MemoryBudget memory() {
    return MemoryBudget.of(applied);
  }

  /** Safe on any thread. */
  @Nullable Cache cache() {
    return cache;
  }

  /** Null while the cache is off. Safe on any thread. */
  @Nullable Publishing publishing() {
    Cache running = cache;
    return running == null ? null : running.publishing();
  }

  /** For the uploads of publishers and of the operator alike. */
  UploadMemory uploadMemory() {
    return uploadMemory;
  }

  /** Null unless this node holds the lock. It is kept while a reload has turned the cache off. */
  @Nullable Path ownedDirectory() {
    return directory == null ? null : directory.path();
  }

  Status.Denylists denylists() {
    return denylists.status();
  }

  /** Safe on any thread. */
  Denylist denylist() {
    return denylists.denylist();
  }

  /**
   * The disk's current problems, each with a path and a cause. The cache has logged them already.
   */
  List<String> diskProblems() {
    return cache == null || directory == null ? List.of() : directory.problems();
  }

  /** Safe on any thread. A cache that is off is purged on disk, at the next step. */
  CompletableFuture<Purged> purge(Multihash key, boolean recursive, boolean force) {
    Cache running = cache;
    if (running != null) {
      return running.purge(key, recursive, force);
    }
    Purge purge = new Purge(key, recursive, force, new CompletableFuture<>());
    return purges.offer(purge)
        ? purge.result()
        : CompletableFuture.failedFuture(new IllegalStateException("too many purges are waiting"));
  }

  @Override
  public void close() throws IOException {
    try {
      stop();
    } finally {
      if (directory != null) {
        directory.close();
      }
    }
  }

  private void start(Settings settings, Host host) {
    if (directory == null) {
      try {
        directory = CacheDirectory.open(repo);
        problems.clear(Topic.DIRECTORY);
      } catch (IOException e) {
        problems.set(Topic.DIRECTORY, "the cache is off: " + e.getMessage());
        return;
      }
    }
    String noMemory = heap.join(settings);
    if (noMemory != null) {
      problems.set(Topic.MEMORY, "the cache is off: " + noMemory);
      return;
    }
    problems.clear(Topic.MEMORY);
    denylists.poll(settings, heap.budget(settings));
    if (!denylists.isComplete()) {
      problems.set(Topic.DIRECTORY, "the cache is off until every denylist can be read");
      return;
    }
    problems.clear(Topic.DIRECTORY);
    budget(settings, host);
    Cache started =
        Cache.start(
            directory, host, applied, denylist(), stats, ticker, log::line, GuestNetty::prepare);
    cache = started;
    tap.switchTo(started.tap());
  }

  /** Works out this node's memory. Returns whether that or any other setting has changed. */
  private boolean budget(Settings settings, Host host) {
    Settings before = applied;
    boolean takesUploads = !settings.get(Options.PUBLISH_LISTEN).equals(ListenAddress.OFF);
    long forUploads = takesUploads ? UploadMemory.partOf(heap.budget(settings)) : 0;
    uploadMemory.resize(forUploads);
    applied = heap.applyTo(settings, denylist().heapBytes() + forUploads);
    boolean changed = !applied.equals(before);
    if (changed && host instanceof MemoryUser binding) {
      binding.useMemory(memory());
    }
    return changed;
  }

  private void stop() {
    heap.leave();
    denylists.suspend();
    problems.clear(Topic.MEMORY);
    problems.clear(Topic.DIRECTORY);
    Cache running = cache;
    if (running == null) {
      return;
    }
    tap.switchTo(Tap.NONE);
    cache = null;
    running.close();
    for (Gauge gauge : Gauge.values()) {
      stats.set(gauge, 0);
    }
  }

  private void purgeOnDisk(Settings settings) {
    for (Purge purge = purges.poll(); purge != null; purge = purges.poll()) {
      try {
        if (cache != null || directory == null) {
          throw new IOException("the cache is starting, or its directory is not this node's");
        }
        purge
            .result()
            .complete(
                OfflinePurge.run(
                    directory, purge.key(), purge.recursive(), purge.force(), settings));
      } catch (IOException | Refused e) {
        purge.result().completeExceptionally(e);
      }
    }
  }
}
