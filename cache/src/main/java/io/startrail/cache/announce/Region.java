package io.startrail.cache.announce;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The longest prefix that has a key's 20 closest servers, and what walks have shown of it. Once all
 * of its servers are known, so are the closest ones to every other key in it.
 *
 * <p>A walk shows every server that is closer to its target than the farthest one found. That
 * settles the half which has the target, and leaves gaps that take a walk each.
 */
final class Region {
  static final int REPLICAS = 20;

  /** A key in a longer prefix takes too many hashes to find. One this long holds about a server. */
  private static final int LONGEST_GAP = 16;

  private static final int MOST_WALKS = 16;

  private record Server(Provider provider, long position) {}

  private final Map<PeerId, Server> servers = new HashMap<>();
  private final Deque<Prefix> gaps = new ArrayDeque<>();
  private final Prefix prefix;
  private int walks;

  Region(long target, List<Provider> closest) {
    prefix = Prefix.of(target, sharedBits(target, closest));
    gaps.add(prefix);
    onWalk(target, closest);
  }

  Prefix prefix() {
    return prefix;
  }

  /** A key to walk to next, or null if the region is known. */
  @Nullable Multihash nextTarget() {
    Prefix gap = gaps.peek();
    if (gap == null || walks >= MOST_WALKS) {
      return null;
    }
    for (long i = 0; ; i++) {
      Multihash key = Cid.ofRaw(ByteBuffer.allocate(Long.BYTES).putLong(i).array()).multihash();
      if (gap.contains(Prefix.positionOf(key))) {
        return key;
      }
    }
  }

  /** Takes the result of a walk to {@link #nextTarget}. */
  void onWalk(long target, List<Provider> closest) {
    walks++;
    closest.forEach(found -> servers.put(found.peer(), new Server(found, positionOf(found))));
    Prefix gap = gaps.remove();
    int settled = closest.size() < REPLICAS ? 0 : sharedBits(target, closest) + 1;
    for (int length = gap.length() + 1; length <= Math.min(settled, LONGEST_GAP); length++) {
      gaps.add(Prefix.of(target, length).sibling());
    }
  }

  List<Provider> closestTo(long position) {
    return servers.values().stream()
        .sorted(Comparator.comparing(server -> server.position ^ position, Long::compareUnsigned))
        .limit(REPLICAS)
        .map(Server::provider)
        .toList();
  }

  /** A walk that finds fewer servers than it looks for has found the whole network. */
  private static int sharedBits(long target, List<Provider> closest) {
    return closest.size() < REPLICAS
        ? 0
        : closest.stream()
            .mapToInt(found -> Long.numberOfLeadingZeros(positionOf(found) ^ target))
            .min()
            .orElse(0);
  }

  private static long positionOf(Provider server) {
    return Prefix.positionOf(server.peer().multihash());
  }
}
