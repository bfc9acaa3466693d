package io.startrail.cache.download;

import io.startrail.cache.download.BlockState.Requested;
import io.startrail.cache.download.BlockState.Storing;
import io.startrail.cache.memory.Share;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.TokenBucket;
import io.startrail.cache.settings.Options;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Bounds the blocks that are on their way or being written: in number, in memory and in rate. A
 * small block takes only part of a slot, or a site of many small files would cost a round trip for
 * every few of them.
 */
public final class Slots {
  private static final int PARTS_PER_SLOT = 8;
  private static final int BYTES_PER_PART = 32 << 10;

  private final Loop loop;
  private final LiveSettings settings;
  private final TokenBucket rate = new TokenBucket(TimeUnit.SECONDS.toNanos(1));

  /** Holds only the peers that owe a block. */
  private final Map<Peer, Integer> partsBySource = new HashMap<>();

  private int parts;
  private long bytes;

  public Slots(Loop loop, LiveSettings settings) {
    this.loop = loop;
    this.settings = settings;
  }

  /** No peer gets more than half of the slots, or it could stop every download. */
  boolean hasRoomAt(Peer source, int expectedBytes) {
    int slots = settings.get(Options.FETCH_CONCURRENCY);
    int mostAtSource = source.isDistrusted() ? 1 : (slots + 1) / 2 * PARTS_PER_SLOT;
    return parts < slots * PARTS_PER_SLOT
        && partsBySource.getOrDefault(source, 0) < mostAtSource
        && (parts == 0 || bytes + expectedBytes <= settings.memory().bytes(Share.DOWNLOADS) / 2)
        && rate.allows(settings.get(Options.FETCH_RATE), loop.now());
  }

  /** A request's expected size is charged to the rate in advance, and its real size on arrival. */
  void count(BlockState state, int change) {
    if (state instanceof Requested request) {
      int taken = change * partsFor(request.bytes());
      request.source().addRequests(change);
      partsBySource.merge(request.source(), taken, (was, more) -> was == -more ? null : was + more);
      rate.spend((long) change * request.bytes());
      bytes += (long) change * request.bytes();
      parts += taken;
    } else if (state instanceof Storing storing) {
      rate.spend(change > 0 ? storing.bytes() : 0);
      bytes += (long) change * storing.bytes();
      parts += change * partsFor(storing.bytes());
    }
  }

  private static int partsFor(int blockBytes) {
    return Math.min(1 + (blockBytes - 1) / BYTES_PER_PART, PARTS_PER_SLOT);
  }
}
