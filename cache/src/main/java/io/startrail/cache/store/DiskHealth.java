package io.startrail.cache.store;

import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * What is wrong with the disk now. Each fault is logged when it begins, and listed while it lasts.
 */
final class DiskHealth {
  enum Fault {
    INDEXING("caching is paused: ", "indexing has resumed"),
    WRITING("caching is paused: ", "caching has resumed"),
    READING("a cached block cannot be read, and is kept: ", "cached blocks can be read again"),
    LEDGER(
        "the list of uploads cannot be read, so none is taken and no block on disk is evicted;"
            + " restore the file, or delete it to give the uploads up: ",
        "the list of uploads can be read again");

    private final String start;
    private final String end;

    Fault(String start, String end) {
      this.start = start;
      this.end = end;
    }
  }

  private final Stats stats;
  private final CacheLog log;
  private final CacheDirectory directory;
  private final Map<Fault, String> faults = new EnumMap<>(Fault.class);

  DiskHealth(Stats stats, CacheLog log, CacheDirectory directory) {
    this.stats = stats;
    this.log = log;
    this.directory = directory;
    publish();
  }

  void fail(Fault fault, Throwable cause) {
    String line = fault.start + DiskErrors.describe(cause);
    if (faults.put(fault, line) == null) {
      log.info(line);
    }
    publish();
  }

  void recover(Fault fault) {
    if (faults.remove(fault) != null) {
      log.info(fault.end);
      publish();
    }
  }

  boolean isPaused() {
    return faults.containsKey(Fault.INDEXING) || faults.containsKey(Fault.WRITING);
  }

  String describe() {
    return String.join("; ", faults.values());
  }

  private void publish() {
    stats.set(Gauge.DISK_PAUSED, isPaused() ? 1 : 0);
    directory.report(List.copyOf(faults.values()));
  }
}
