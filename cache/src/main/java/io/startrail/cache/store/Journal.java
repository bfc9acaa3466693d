package io.startrail.cache.store;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.index.Inventory;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.settings.Options;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the latest decisions for the status page, and feeds all of them to the audit log. */
public final class Journal {
  private static final int RECENT = 100;
  private static final int BATCH = 256;
  private static final int UNWRITTEN = 8192;

  /** Four times what a decision takes, so that most of the share is left to other tables. */
  private static final int BYTES_PER_DECISION = 1024;

  private final LiveSettings settings;
  private final Stats stats;
  private final CacheLog log;
  private final Inventory inventory;
  private final Disk disk;
  private final AuditLog auditLog;
  private final AuditSearch search;
  private final Deque<Decision> recent = new ArrayDeque<>();
  private final List<Decision> unwritten = new ArrayList<>();
  private List<Decision> beingWritten = List.of();

  public Journal(
      LiveSettings settings,
      Stats stats,
      CacheLog log,
      Inventory inventory,
      Disk disk,
      CacheDirectory directory) {
    this.settings = settings;
    this.stats = stats;
    this.log = log;
    this.inventory = inventory;
    this.disk = disk;
    this.auditLog = new AuditLog(directory);
    this.search = new AuditSearch(disk, auditLog::files);
  }

  public void record(Decision.Action action, Multihash key, int size, String reason) {
    record(action, key, size, reason, null, null);
  }

  /** For a block that is held or has just left, whose file is then described too. */
  void record(Decision.Action action, HeldBlock block, String reason, long now) {
    record(
        action,
        block.key(),
        block.size(),
        reason,
        inventory.fileOf(block, now),
        Inventory.rootOf(block));
  }

  private void record(
      Decision.Action action,
      Multihash key,
      int size,
      String reason,
      @Nullable CachedFile file,
      @Nullable Cid root) {
    log.debug(
        () ->
            "%s %s: %s"
                .formatted(action.name().toLowerCase(Locale.ROOT), Cid.v1(Cid.RAW, key), reason));
    Instant time = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    Decision decision = new Decision(time, action, key, size, reason, file, root);
    recent.addFirst(decision);
    if (recent.size() > RECENT) {
      recent.removeLast();
    }
    if (unwritten.size() == BATCH) {
      flush();
    }
    if (unwritten.size()
        < new MemoryBudget(settings.get(Options.MEMORY))
                .entries(Share.TABLES, BYTES_PER_DECISION, UNWRITTEN)
            + BATCH) {
      unwritten.add(decision);
    } else {
      stats.count(Event.DROPPED_AUDIT);
    }
  }

  public List<Decision> recent() {
    return List.copyOf(recent);
  }

  /**
   * Finds the last time that one of these blocks was cached or removed, also before a restart.
   * Gives null if the audit log does not go back that far. May call back at once.
   */
  public void findLastChange(Set<Multihash> keys, Consumer<@Nullable Decision> done) {
    Stream.of(recent.stream(), newestFirst(unwritten), newestFirst(beingWritten))
        .flatMap(decisions -> decisions)
        .filter(decision -> AuditSearch.isChangeOf(decision, keys))
        .findFirst()
        .ifPresentOrElse(done, () -> search.find(keys, done));
  }

  private static Stream<Decision> newestFirst(List<Decision> decisions) {
    return IntStream.rangeClosed(1, decisions.size())
        .mapToObj(age -> decisions.get(decisions.size() - age));
  }

  public void flush() {
    if (beingWritten.isEmpty()) {
      finish();
    }
  }

  /** Hands over what is left, without waiting for an earlier batch. */
  public void finish() {
    if (unwritten.isEmpty()) {
      return;
    }
    List<Decision> batch = List.copyOf(unwritten);
    long maxBytes = settings.get(Options.AUDIT_LOG_MAX);
    unwritten.clear();
    beingWritten = batch;
    disk.change(
        () -> auditLog.append(batch, maxBytes),
        (unused, failure) -> {
          beingWritten = List.of();
          stats.add(Event.DROPPED_AUDIT, failure == null ? 0 : batch.size());
        });
  }
}
