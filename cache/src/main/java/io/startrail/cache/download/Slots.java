package io.startrail.cache.download;

import io.startrail.cache.memory.Share;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.run.Budget;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.concurrent.TimeUnit;

/** Bounds the blocks that are on their way or being written: in number, in memory and in rate. */
final class Slots {
  private final Context context;
  private final Budget rate = new Budget(TimeUnit.SECONDS.toNanos(1));
  private int blocks;
  private long bytes;

  Slots(Context context) {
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
  void onChange(BlockState from, BlockState to) {
    if (from instanceof BlockState.Requested request) {
      request.source().addRequests(-1);
      rate.spend(-request.expectedBytes());
      add(-1, request.expectedBytes());
    } else if (from instanceof BlockState.Storing storing) {
      add(-1, storing.bytes());
    }
    if (to instanceof BlockState.Requested request) {
      request.source().addRequests(1);
      rate.spend(request.expectedBytes());
      add(1, request.expectedBytes());
    } else if (to instanceof BlockState.Storing storing) {
      add(1, storing.bytes());
    } else if (to instanceof BlockState.Arrived arrived) {
      rate.spend(arrived.data().length);
    }
  }

  private void add(int sign, int size) {
    blocks += sign;
    bytes += (long) sign * size;
  }
}
