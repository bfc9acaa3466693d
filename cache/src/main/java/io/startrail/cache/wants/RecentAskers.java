package io.startrail.cache.wants;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers which peers lately asked for which blocks, and allocates nothing for a request.
 *
 * <p>The table is set-associative, like a processor's cache. A key's hash picks a set of 32 slots,
 * which are kept from oldest to newest, and each slot holds a peer and 32 bits of the hash. A new
 * entry replaces the oldest of its set. But a peer that already has 8 of the slots replaces its own
 * oldest, so one peer's flood of requests cannot push out everybody else.
 */
public final class RecentAskers {
  private static final int WAYS = 32;
  private static final int WAYS_PER_PEER = WAYS / 4;
  private static final int SHARED_IDS = 1024;

  private final long seed;
  private final int[] tags;
  private final @Nullable PeerId[] askers;

  /** Each request brings its own copy of the peer's ID, and the slots are to share one. */
  private final @Nullable PeerId[] sharedIds = new PeerId[SHARED_IDS];

  /** The seed must be secret from peers. */
  public RecentAskers(int capacity, long seed) {
    int slots = Math.max(1, capacity / WAYS) * WAYS;
    this.seed = seed;
    tags = new int[slots];
    askers = new PeerId[slots];
  }

  public void add(Multihash key, PeerId peer) {
    long hash = key.fingerprint(seed);
    int first = firstSlot(hash);
    int last = first + WAYS - 1;
    int own = 0;
    int oldestOwn = first;
    for (int slot = last; slot >= first; slot--) {
      if (peer.equals(askers[slot])) {
        if (tags[slot] == (int) hash) {
          return;
        }
        own++;
        oldestOwn = slot;
      }
    }
    int dropped = own >= WAYS_PER_PEER ? oldestOwn : first;
    System.arraycopy(tags, dropped + 1, tags, dropped, last - dropped);
    System.arraycopy(askers, dropped + 1, askers, dropped, last - dropped);
    tags[last] = (int) hash;
    askers[last] = shared(peer);
  }

  /** Earliest first, as they have had the longest to get the block. */
  public List<PeerId> of(Multihash key) {
    long hash = key.fingerprint(seed);
    int first = firstSlot(hash);
    List<PeerId> found = new ArrayList<>();
    for (int slot = first; slot < first + WAYS; slot++) {
      PeerId asker = askers[slot];
      if (asker != null && tags[slot] == (int) hash) {
        found.add(asker);
      }
    }
    return found;
  }

  private PeerId shared(PeerId peer) {
    int place = Math.floorMod(peer.hashCode(), SHARED_IDS);
    PeerId known = sharedIds[place];
    if (known != null && known.equals(peer)) {
      return known;
    }
    sharedIds[place] = peer;
    return peer;
  }

  private int firstSlot(long hash) {
    return (int) ((hash >>> Integer.SIZE) % (tags.length / WAYS)) * WAYS;
  }
}
