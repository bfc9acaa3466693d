package io.startrail.cache.store;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.CachedFile;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Keeps the latest decisions for the status page, and feeds all of them to the audit log. */
public final class Journal {
  private static final int RECENT = 100;
  private static final int BATCH = 256;
  private static final int UNWRITTEN = 8192;

  /** Four times what one takes, to leave most of the share to other tables. */
  private static final int BYTES_PER_DECISION = 1024;

  private final Context context;
  private final Disk disk;
  private final AuditLog log;
  private final Deque<Decision> recent = new ArrayDeque<>();
  private final List<Decision> unwritten = new ArrayList<>();
  private boolean writing;

  public Journal(Context context, Disk disk, CacheDirectory directory) {
    this.context = context;
    this.disk = disk;
    this.log = new AuditLog(directory);
  }

  public void record(Decision.Action action, Multihash key, int size, String reason) {
    record(action, key, size, reason, null);
  }

  public void record(
      Decision.Action action, Multihash key, int size, String reason, @Nullable CachedFile file) {
    if (context.get(Options.DEBUG)) {
      context.log.accept(
          "debug: %s %s: %s"
              .formatted(action.name().toLowerCase(Locale.ROOT), Cid.v1(Cid.RAW, key), reason));
    }
    Instant time = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    Decision decision = new Decision(time, action, key, size, reason, file);
    recent.addFirst(decision);
    if (recent.size() > RECENT) {
      recent.removeLast();
    }
    if (unwritten.size() == BATCH) {
      flush();
    }
    if (unwritten.size()
        < new MemoryBudget(context.get(Options.MEMORY))
                .entries(Share.TABLES, BYTES_PER_DECISION, UNWRITTEN)
            + BATCH) {
      unwritten.add(decision);
    } else {
      context.stats.count(Event.DROPPED_AUDIT);
    }
  }

  public List<Decision> recent() {
    return List.copyOf(recent);
  }

  public void flush() {
    if (!writing) {
      finish();
    }
  }

  /** Hands over what is left, without waiting for an earlier batch. */
  public void finish() {
    if (unwritten.isEmpty()) {
      return;
    }
    List<Decision> batch = List.copyOf(unwritten);
    long maxBytes = context.get(Options.AUDIT_LOG_MAX);
    unwritten.clear();
    writing = true;
    disk.change(
        () -> log.append(batch, maxBytes),
        (unused, failure) -> {
          writing = false;
          context.stats.add(Event.DROPPED_AUDIT, failure == null ? 0 : batch.size());
        });
  }
}
