package io.startrail.cache.admit;

import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.turns.Copies;
import io.startrail.cache.turns.Turns;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Weighs a popular block's demand against its {@link Copies}. */
public record CopyLimit(
    Loop loop,
    Host host,
    LiveSettings settings,
    Peers peers,
    OpenWants wants,
    RecentAskers askers) {
  boolean areEnough(Order order) {
    if (!appliesTo(order) || areReadersLeftWaiting(order.key())) {
      return false;
    }
    List<Peer> agents = cachesAmong(askers.of(order.key())).toList();
    int near = (int) agents.stream().filter(peers::isNearby).count();
    LongStream others =
        cachesAmong(host.connectedPeers())
            .filter(
                cache -> peers.isNearby(cache) && !cache.isDistrusted() && !agents.contains(cache))
            .mapToLong(Peer::position);
    int closer = Turns.rank(peers.ownPosition(), others, Turns.positionOf(order.key()));
    return order.demand()
        <= new Copies(near, agents.size() - near, closer)
            .coveredDemand(settings.get(Options.DEMAND_PER_COPY), settings.get(Options.THRESHOLD));
  }

  /** Pings askers that may be caches, which ping back. Returns whether there were any. */
  boolean pingStrangers(Order order) {
    return appliesTo(order) && askers.of(order.key()).stream().filter(peers::measure).count() > 0;
  }

  private boolean appliesTo(Order order) {
    return settings.get(Options.LIMIT_COPIES) && order.reason() == Order.Reason.POPULAR;
  }

  /**
   * Copies are no help to a reader that does not find them, or to a crowd at this door. An agent's
   * host gets more time and must be nearby, or congestion would set off ever more copying.
   */
  private boolean areReadersLeftWaiting(Multihash key) {
    int plain = 0;
    int agents = 0;
    for (Ledger.Waiting open : wants.ofReaders(key)) {
      boolean agent = peers.isCache(open.peer());
      if (loop.now() - open.since() >= (agent ? Timings.AGENT_PATIENCE : Timings.RECONSIDER)) {
        return true;
      }
      plain += agent ? 0 : 1;
      agents += agent && peers.isNearby(peers.of(open.peer())) ? 1 : 0;
    }
    return plain >= Math.max(2, settings.get(Options.THRESHOLD))
        || agents > settings.get(Options.DEMAND_PER_COPY);
  }

  private Stream<Peer> cachesAmong(List<PeerId> ids) {
    return ids.stream().filter(peers::isCache).map(peers::of);
  }
}
