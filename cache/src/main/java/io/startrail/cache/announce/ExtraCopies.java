package io.startrail.cache.announce;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.Loop;
import io.startrail.common.Lru;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Copies the record of a site's root to the servers around its closest ones, 60 to 160 in all. A
 * reader's lookup meets those first, so it has dialled this node before it hears of the origin. The
 * copies are an extra: none is counted or retried.
 */
final class ExtraCopies {
  /** The copies cover 2³ neighbouring prefixes, of which the closest servers fill one or two. */
  private static final int WIDER_BY_BITS = 3;

  /** Finding a key with such a prefix takes 2¹⁴ hashes. It suits a DHT of 200,000 servers. */
  private static final int LONGEST_PREFIX = 14;

  private static final int ROOTS = 1024;

  private final LiveDenylist denylist;
  private final DhtWalks walks;
  private final RecordSender sender;
  private final Set<Multihash> wanted = Collections.newSetFromMap(new Lru<>(ROOTS));
  private final Map<Multihash, ClosestServers> waiting = new Lru<>(ROOTS);
  private int walking;

  ExtraCopies(Loop loop, Host host, LiveDenylist denylist, Dht dht, DhtWalks walks) {
    this.denylist = denylist;
    this.walks = walks;
    sender = new RecordSender(loop, host, dht, ClosestServers.K, 2 * ClosestServers.K);
  }

  /** Makes extra copies whenever this root is announced from now on. */
  void include(Multihash root) {
    wanted.add(root);
  }

  void onAnnounced(Multihash key, ClosestServers closest) {
    if (wanted.contains(key) && !closest.isWholeDht()) {
      waiting.put(key, closest);
    }
  }

  void flush() {
    while (walking == 0 && sender.keys() == 0 && !waiting.isEmpty()) {
      Multihash root = waiting.keySet().iterator().next();
      ClosestServers closest = waiting.remove(root);
      if (closest != null && !denylist.denies(root)) {
        spread(root, closest);
      }
    }
    sender.flush();
  }

  private void spread(Multihash root, ClosestServers closest) {
    Set<PeerId> reached = new HashSet<>();
    closest.servers().forEach(server -> reached.add(server.provider.peer()));
    for (Prefix neighbour : neighbours(Prefix.positionOf(root), closest)) {
      walking++;
      walks.to(
          keyIn(neighbour),
          found -> {
            walking--;
            if (found != null) {
              List<DhtServer> more = new ArrayList<>(found.servers());
              more.removeIf(server -> !reached.add(server.provider.peer()));
              sender.provide(root, ClosestServers.mostOf(more), taken -> {});
            }
          });
    }
  }

  /** The prefixes next to the root's own, each so long that one walk finds all its servers. */
  private static List<Prefix> neighbours(long position, ClosestServers closest) {
    long farthest = closest.servers().get(ClosestServers.K - 1).position;
    int length = Math.min(Long.numberOfLeadingZeros(position ^ farthest) + 1, LONGEST_PREFIX);
    List<Prefix> neighbours = new ArrayList<>();
    for (long flipped = 1; flipped < 1L << Math.min(length, WIDER_BY_BITS); flipped++) {
      neighbours.add(Prefix.of(position ^ (flipped << (Long.SIZE - length)), length));
    }
    return neighbours;
  }

  /** A walk takes a key, whose position is its hash, so keys are tried until one fits. */
  private static Multihash keyIn(Prefix prefix) {
    for (long attempt = 0; ; attempt++) {
      Multihash key = HashFunction.SHA2_256.hash(ByteBuffer.allocate(8).putLong(attempt).array());
      if (Prefix.of(Prefix.positionOf(key), prefix.length()).equals(prefix)) {
        return key;
      }
    }
  }
}
