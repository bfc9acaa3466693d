package io.startrail.cache.fetch;

import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Decides how many blocks, and how many caches, draw on an origin at once.
 *
 * <p>An origin splits its uplink by connection. Through a few, a file's blocks come one after
 * another, and its readers stay with the caches. Through many they all come late, and readers who
 * get nothing for a second go to the origin themselves. Once that has happened, the caches win back
 * most by using a connection for every block.
 */
final class Origins {
  private static final int ENOUGH_CLAIMS = 2;
  private static final long READERS_PATIENCE = TimeUnit.SECONDS.toNanos(1);
  private static final long RUSH = TimeUnit.SECONDS.toNanos(10);

  /** The origin may be sending the second in line already. */
  private static final int PAST_RECALL = 2;

  private final Context context;
  private final Map<Source, Integer> claims = new HashMap<>();
  private long lastProgress;
  private long rushUntil;

  Origins(Context context) {
    this.context = context;
  }

  void onBlock() {
    lastProgress = context.now();
  }

  /** Counts, for each holder, the blocks that other caches are getting. */
  void survey(List<Fetch> fetches) {
    claims.clear();
    for (Fetch fetch : fetches) {
      if (fetch.isPromised) {
        fetch.holders().forEach(lead -> claims.merge(lead.source, 1, Integer::sum));
      }
    }
  }

  /** Whether to leave the block to another cache for now, and not ask this holder for it. */
  boolean leavesToOthers(Fetch fetch, Lead holder) {
    if (!isShared(fetch, holder)) {
      return false;
    }
    Source origin = holder.source;
    long now = context.now();
    if (origin.isFeedingUs(now)) {
      return origin.downloads.size() >= origin.pipeline(now);
    }
    if (now < rushUntil || claims.getOrDefault(origin, 0) < ENOUGH_CLAIMS) {
      return false;
    }
    if (now - lastProgress >= READERS_PATIENCE) {
      rushUntil = now + RUSH;
      return false;
    }
    return true;
  }

  /** Whether a block is so far back in a slow origin's line that a rival would have it sooner. */
  boolean givesUp(Fetch fetch, Lead holder) {
    long kept = Math.max(PAST_RECALL, 2 * holder.source.pipeline(context.now()));
    return isShared(fetch, holder)
        && holder.source.downloads.stream().skip(kept).anyMatch(fetch::equals);
  }

  private boolean isShared(Fetch fetch, Lead holder) {
    return context.get(Options.TAKE_TURNS)
        && fetch.mayBeOrigin(holder)
        && fetch.leads.values().stream().anyMatch(lead -> lead.source.isCache);
  }
}
