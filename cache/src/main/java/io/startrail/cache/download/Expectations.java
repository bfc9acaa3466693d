package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.run.Timings;
import io.startrail.cache.wants.Marks;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What the cache has asked its peers for. The cache and the host share connections, so the hooks
 * read this on the host's threads to tell which replies are for the cache.
 */
public final class Expectations {
  private static final int ENTRIES = 4096;

  private final ExpiringSet<Multihash> keys = new ExpiringSet<>(ENTRIES, Timings.LATE_REPLIES);
  private final ExpiringSet<PeerId> senders = new ExpiringSet<>(ENTRIES, Timings.LATE_REPLIES);

  /** Only blocks that are being fetched are in here, which bounds it. */
  private final Set<Multihash> coming = ConcurrentHashMap.newKeySet();

  /**
   * Whether a peer that has the block is known. An asker is then left to wait for it, since
   * DONT_HAVE would send it to the origin.
   */
  public boolean isComing(Multihash key) {
    return coming.contains(key);
  }

  public boolean isAskedFor(Multihash key) {
    return keys.contains(key) || key.equals(Marks.PING.multihash());
  }

  /** Whether the peer was sent a want-block, which makes its large blocks worth hashing. */
  public boolean isSender(PeerId peer) {
    return senders.contains(peer);
  }

  /** Notes that replies about this block are due. The note expires unless it is renewed. */
  public void expect(Multihash key, @Nullable PeerId sender, long now) {
    keys.add(key, now);
    if (sender != null) {
      senders.add(sender, now);
    }
  }

  /** Makes {@link #isComing} true until the fetch ends. */
  void promise(Multihash key) {
    coming.add(key);
  }

  /** Returns whether askers were left to wait for the block. */
  public boolean endPromise(Multihash key) {
    return coming.remove(key);
  }

  void expire(long now) {
    keys.expire(now);
    senders.expire(now);
  }
}
