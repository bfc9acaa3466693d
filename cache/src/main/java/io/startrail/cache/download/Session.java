package io.startrail.cache.download;

import io.startrail.cache.peers.Peer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The peers that take part in the download of one file, as in a Bitswap session. A peer that has
 * one block of a file probably has the others, so these peers are asked before any search.
 */
final class Session {
  enum Role {
    /** It sent a HAVE or a block of the file, or was found as a provider. */
    HOLDER,
    /** It is reading the file, and may serve the blocks that it has so far. */
    READER,
    /** It runs Startrail, and is downloading the same file. */
    OTHER_CACHE
  }

  private static final int MOST_IN_A_ROLE = 24;

  private final Map<Peer, Role> roles = new LinkedHashMap<>();
  private final Set<Peer> lacking = new HashSet<>();

  /**
   * Adds a peer, and returns whether it is new. A known peer only moves down the list of roles: a
   * reader that says HAVE stays a reader, but a holder that sends a want becomes one.
   */
  boolean add(Peer peer, Role role) {
    Role before = roles.get(peer);
    if (before == null ? all(role).count() < MOST_IN_A_ROLE : role.compareTo(before) > 0) {
      return roles.put(peer, role) == null;
    }
    return false;
  }

  /** The peer turned out to lack a block, so it is no longer presumed to have the whole file. */
  void onLack(Peer peer) {
    if (roles.containsKey(peer)) {
      lacking.add(peer);
    }
  }

  void removeIf(BiPredicate<Peer, Role> gone) {
    roles.entrySet().removeIf(member -> gone.test(member.getKey(), member.getValue()));
    lacking.retainAll(roles.keySet());
  }

  /**
   * The first holder that has not lacked a block yet, which is usually the origin. It is sent
   * want-blocks with no want-have first, which saves a round trip for each block.
   */
  @Nullable Peer presumedHolder() {
    return all(Role.HOLDER)
        .filter(peer -> !lacking.contains(peer) && !peer.isDistrusted())
        .findFirst()
        .orElse(null);
  }

  /** Whether the peer is a reader or another cache. Taking a block from it spares the origin. */
  boolean isSecondary(Peer peer) {
    return roles.getOrDefault(peer, Role.HOLDER) != Role.HOLDER && !peer.isDistrusted();
  }

  Stream<Peer> all(Role role) {
    return roles.keySet().stream().filter(peer -> roles.get(peer) == role);
  }

  Set<Peer> peers() {
    return roles.keySet();
  }
}
