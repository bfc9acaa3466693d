package io.startrail.agent;

import io.startrail.agent.Problems.Topic;
import io.startrail.agent.status.Status;
import io.startrail.cache.Cache;
import io.startrail.cache.Ticker;
import io.startrail.cache.deny.Denylist;
import io.startrail.cache.deny.DenylistFiles;
import io.startrail.cache.memory.HeapShare;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.MemoryUser;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Tap;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Stats;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.store.CacheDirectory;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Starts, reconfigures and stops one node's cache, and keeps its denylists current. */
final class CacheKeeper implements AutoCloseable {
  private final Path repo;
  private final SwitchableTap tap;
  private final Stats stats;
  private final Ticker ticker;
  private final Problems problems;
  private final Log log;
  private final DenylistFiles denylistFiles;

  private final HeapShare heap = HeapShare.ofThisJvm();

  private @Nullable CacheDirectory directory;
  private volatile @Nullable Cache cache;
  private volatile Settings applied = Settings.DEFAULTS;
  private boolean denylistStale;
  private Status.Denylists denylists = Status.Denylists.NONE;

  CacheKeeper(
      Path repo, SwitchableTap tap, Stats stats, Ticker ticker, Problems problems, Log log) {
    this.repo = repo;
    this.tap = tap;
    this.stats = stats;
    this.ticker = ticker;
    this.problems = problems;
    this.log = log;
    this.denylistFiles = new DenylistFiles(repo);
  }

  void follow(Settings settings, Host host) {
    Cache running = cache;
    if (settings.get(Options.MODE) == Mode.OFF) {
      stop();
    } else if (running == null) {
      start(settings, host);
    } else {
      if (budget(settings, host)) {
        running.reconfigure(applied);
      }
      denylistStale |= denylistFiles.changed();
      if (denylistStale) {
        running.deny(loadDenylists());
        log.line("denylists reloaded: " + denylists.rules() + " rules");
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

  /** Null unless this node holds the lock. It is kept while a reload has turned the cache off. */
  @Nullable Path ownedDirectory() {
    return directory == null ? null : directory.path();
  }

  Status.Denylists denylists() {
    return denylists;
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
      } catch (IOException e) {
        problems.set(Topic.DIRECTORY, "the cache is off: " + e.getMessage());
        return;
      }
    }
    String noMemory = heap.join(settings);
    if (noMemory != null) {
      problems.set(Topic.DIRECTORY, "the cache is off: " + noMemory);
      return;
    }
    problems.clear(Topic.DIRECTORY);
    budget(settings, host);
    Cache started =
        Cache.start(directory, host, applied, loadDenylists(), stats, ticker, log::line);
    cache = started;
    tap.switchTo(started.tap());
  }

  /** Works out this node's memory. Returns whether that or any other setting has changed. */
  private boolean budget(Settings settings, Host host) {
    Settings before = applied;
    applied = heap.applyTo(settings, 0);
    boolean changed = !applied.equals(before);
    if (changed && host instanceof MemoryUser binding) {
      binding.useMemory(memory());
    }
    return changed;
  }

  private void stop() {
    heap.leave();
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
    denylists = Status.Denylists.NONE;
    problems.clear(Topic.DENYLIST);
  }

  private Denylist loadDenylists() {
    DenylistFiles.Loaded loaded = denylistFiles.load();
    denylistStale = false;
    denylists = new Status.Denylists(loaded.denylist().rules(), loaded.badLines());
    problems.set(Topic.DENYLIST, loaded.problems());
    return loaded.denylist();
  }
}
