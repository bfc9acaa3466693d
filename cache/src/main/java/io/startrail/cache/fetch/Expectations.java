package io.startrail.cache.fetch;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.ExpiringSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Tells the hook which replies are the cache's. Entries outlive their fetch by a few seconds, so
 * that replies already on their way do not bother the host.
 */
public final class Expectations {
  private static final int ENTRIES = 16_384;
  private static final long LINGER = TimeUnit.SECONDS.toNanos(10);

  final ExpiringSet<Multihash> keys = new ExpiringSet<>(ENTRIES, LINGER);
  final ExpiringSet<PeerId> senders = new ExpiringSet<>(ENTRIES, LINGER);

  /** Holds running fetches only, so it has their bound. */
  final Set<Multihash> coming = ConcurrentHashMap.newKeySet();

  /** Whether a source is known, so that an asker does better to wait than to hear DONT_HAVE. */
  public boolean isComing(Multihash key) {
    return coming.contains(key);
  }

  public boolean isAskedFor(Multihash key) {
    return keys.contains(key) || key.equals(Scout.PING.multihash());
  }

  /** Whether the peer was sent a want-block, which makes its large blocks worth hashing. */
  public boolean isSender(PeerId peer) {
    return senders.contains(peer);
  }
}
