package io.startrail.cache.download;

import io.startrail.cache.peers.Peer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The peers of one download, and their parts in it. */
final class Session {
  enum Part {
    /** It has shown that it has some of the file, or it is a provider. */
    HOLDER,
    /** It reads the file, and may serve what it gets. */
    READER,
    /** It is a cache that downloads the file too. */
    FELLOW
  }

  private static final int MOST_OF_A_PART = 24;

  private final Map<Peer, Part> parts = new LinkedHashMap<>();
  private final Set<Peer> lacking = new HashSet<>();

  /** A peer keeps the latest part in the list that it has had. Returns whether it is new. */
  boolean add(Peer peer, Part part) {
    Part before = parts.get(peer);
    if (before == null ? all(part).count() < MOST_OF_A_PART : part.compareTo(before) > 0) {
      return parts.put(peer, part) == null;
    }
    return false;
  }

  void onLack(Peer peer) {
    if (parts.containsKey(peer)) {
      lacking.add(peer);
    }
  }

  void removeIf(BiPredicate<Peer, Part> gone) {
    parts.entrySet().removeIf(member -> gone.test(member.getKey(), member.getValue()));
    lacking.retainAll(parts.keySet());
  }

  /** The first holder that has had every block. It gets want-blocks without being asked first. */
  @Nullable Peer presumedHolder() {
    return all(Part.HOLDER)
        .filter(peer -> !lacking.contains(peer) && !peer.isDistrusted())
        .findFirst()
        .orElse(null);
  }

  /** Whether the peer has its blocks at second hand, so that taking them spares the origin. */
  boolean isCopy(Peer peer) {
    return parts.getOrDefault(peer, Part.HOLDER) != Part.HOLDER && !peer.isDistrusted();
  }

  Stream<Peer> all(Part part) {
    return parts.keySet().stream().filter(peer -> parts.get(peer) == part);
  }

  Set<Peer> peers() {
    return parts.keySet();
  }
}
