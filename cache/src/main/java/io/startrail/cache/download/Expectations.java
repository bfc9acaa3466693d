package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.run.Timings;
import io.startrail.cache.wants.Marks;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Tells the hooks, on any thread, which replies are the cache's and not the host's. */
public final class Expectations {
  private static final int ENTRIES = 4096;

  private final ExpiringSet<Multihash> keys = new ExpiringSet<>(ENTRIES, Timings.LATE_REPLIES);
  private final ExpiringSet<PeerId> senders = new ExpiringSet<>(ENTRIES, Timings.LATE_REPLIES);

  /** Holds open blocks only, so it has their bound. */
  private final Set<Multihash> coming = ConcurrentHashMap.newKeySet();

  /** Whether a source is known, so that an asker does better to wait than to hear DONT_HAVE. */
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

  /** An expectation lapses unless it is renewed. */
  public void expect(Multihash key, @Nullable PeerId sender, long now) {
    keys.add(key, now);
    if (sender != null) {
      senders.add(sender, now);
    }
  }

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
