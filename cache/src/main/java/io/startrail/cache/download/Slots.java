package io.startrail.cache.download;

import io.startrail.cache.download.BlockState.Requested;
import io.startrail.cache.download.BlockState.Storing;
import io.startrail.cache.memory.Share;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.run.Budget;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.concurrent.TimeUnit;

/** Bounds the blocks that are on their way or being written: in number, in memory and in rate. */
public final class Slots {
  private final Context context;
  private final Budget rate = new Budget(TimeUnit.SECONDS.toNanos(1));
  private int blocks;
  private long bytes;

  public Slots(Context context) {
    this.context = context;
  }

  /** No peer gets more than half of the slots, or it could stop every download. */
  boolean hasRoomAt(Peer source, int expectedBytes) {
    int most = context.get(Options.FETCH_CONCURRENCY);
    return blocks < most
        && source.requests() < (source.isDistrusted() ? 1 : (most + 1) / 2)
        && (blocks == 0 || bytes + expectedBytes <= context.memory().bytes(Share.DOWNLOADS) / 2)
        && rate.allows(context.get(Options.FETCH_RATE), context.now());
  }

  /** A request's expected size is charged to the rate in advance, and its real size on arrival. */
  void count(BlockState state, int change) {
    if (state instanceof Requested request) {
      request.source().addRequests(change);
      rate.spend((long) change * request.bytes());
      bytes += (long) change * request.bytes();
      blocks += change;
    } else if (state instanceof Storing storing) {
      rate.spend(change > 0 ? storing.bytes() : 0);
      bytes += (long) change * storing.bytes();
      blocks += change;
    }
  }
}
