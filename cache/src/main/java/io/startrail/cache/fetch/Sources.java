package io.startrail.cache.fetch;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.Lru;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The peers that were measured lately, and who lately asked for what. */
final class Sources {
  private static final int PEERS = 2048;
  private static final int REQUESTS = 2048;
  static final int REQUESTERS_PER_KEY = 32;

  private final Map<PeerId, Source> known = new Lru<>(PEERS);
  private final Multihash[] requestedKeys = new Multihash[REQUESTS];
  private final PeerId[] requesters = new PeerId[REQUESTS];
  private int next;

  void requested(Multihash key, PeerId peer) {
    requestedKeys[next] = key;
    requesters[next] = peer;
    next = (next + 1) % REQUESTS;
  }

  Source of(PeerId peer) {
    return known.computeIfAbsent(peer, Source::new);
  }

  boolean isCache(PeerId peer) {
    Source source = known.get(peer);
    return source != null && source.isCache;
  }

  boolean hasServed(PeerId peer) {
    Source source = known.get(peer);
    return source != null && source.hasServed();
  }

  /** Earliest first, as they have had the longest to get the block. */
  List<PeerId> requestersOf(Multihash key) {
    Set<PeerId> found = new LinkedHashSet<>();
    int hash = key.hashCode();
    for (int i = 0; i < REQUESTS && found.size() < REQUESTERS_PER_KEY; i++) {
      int slot = (next + i) % REQUESTS;
      Multihash candidate = requestedKeys[slot];
      if (candidate != null && candidate.hashCode() == hash && candidate.equals(key)) {
        found.add(requesters[slot]);
      }
    }
    return List.copyOf(found);
  }
}
