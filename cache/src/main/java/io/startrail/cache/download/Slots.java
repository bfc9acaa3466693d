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
 * Limits the blocks that are requested or being written: their number, their memory and the rate.
 * There are {@code Fetch.Concurrency} slots of eight parts each, and a block takes one part for
 * every 32 KiB, up to a whole slot. So 16 slots allow 16 large blocks at once, or 128 small ones.
 * Without the parts, a site of small files would cost a round trip for every 16 of them.
 */
public final class Slots {
  private static final int PARTS_PER_SLOT = 8;
  private static final int BYTES_PER_PART = 32 << 10;

  private final Loop loop;
  private final LiveSettings settings;
  private final TokenBucket rate = new TokenBucket(TimeUnit.SECONDS.toNanos(1));

  /** Has an entry only for a peer with an unanswered want-block. */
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

  /**
   * A block enters a state (+1) or leaves it (-1). Its expected size is charged to the rate when it
   * is requested, and replaced by its real size when it arrives.
   */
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

  /** For bytes that came without a request of their own. */
  void chargeRate(int unrequestedBytes) {
    rate.spend(unrequestedBytes);
  }

  private static int partsFor(int blockBytes) {
    return Math.min(1 + (blockBytes - 1) / BYTES_PER_PART, PARTS_PER_SLOT);
  }
}
