package io.startrail.cache.admit;

import io.startrail.bitswap.Ledger.Waiting;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.turns.Copies;
import io.startrail.cache.turns.Turns;
import io.startrail.cache.wants.Marks;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Counts the {@link Copies} of a popular block, and knows when they do not help. */
public final class CopyLimit {
  private final Context context;
  private final Peers peers;
  private final OpenWants wants;
  private final RecentAskers askers;
  private final long position;

  public CopyLimit(Context context, Peers peers, OpenWants wants, RecentAskers askers) {
    this.context = context;
    this.peers = peers;
    this.wants = wants;
    this.askers = askers;
    this.position = Turns.positionOf(context.host.self().multihash());
  }

  /**
   * Copies are no help to a plain reader that does not find them, or to a crowd at this door. An
   * agent's host finds them by itself, and if its wait counted, congestion would set off copying.
   */
  public boolean appliesTo(Order order) {
    if (!context.get(Options.LIMIT_COPIES) || order.reason() != Order.Reason.POPULAR) {
      return false;
    }
    List<Waiting> plain =
        wants.ofReaders(order.key()).stream().filter(open -> !peers.isCache(open.peer())).toList();
    return plain.size() < Math.max(2, context.get(Options.THRESHOLD))
        && plain.stream().allMatch(open -> waited(open) < Timings.READER_PATIENCE);
  }

  /** The demand that needs no copy here, given those who said HAVE and what counts as nearby. */
  int coveredDemand(Multihash key, List<Peer> holders, long nearby) {
    Set<Peer> copies = new HashSet<>();
    Set<Peer> underWay = new HashSet<>();
    for (Peer holder : holders) {
      if (holder.isCache() && holder.isWithin(nearby)) {
        (wants.isFetching(holder.id()) ? underWay : copies).add(holder);
      }
    }
    long block = Turns.positionOf(key);
    for (Waiting open : wants.ofCaches(key)) {
      Peer other = peers.of(open.peer());
      boolean ahead =
          open.want().priority() == Marks.CLAIM
              || Turns.isCloser(other.position(), position, block);
      if (ahead && other.isWithin(nearby) && !other.isDistrusted()) {
        underWay.add(other);
      }
    }
    List<Peer> agents = selfReliantAskers(key, nearby);
    agents.stream().filter(agent -> agent.isWithin(nearby)).forEach(copies::add);
    underWay.removeAll(copies);
    int far = (int) agents.stream().filter(agent -> !agent.isWithin(nearby)).count();
    return new Copies(copies.size(), underWay.size(), far)
        .coveredDemand(context.get(Options.DEMAND_PER_COPY), context.get(Options.THRESHOLD));
  }

  /** Askers that run the agent, but for those that wait in a crowd nearby, or seem stuck. */
  private List<Peer> selfReliantAskers(Multihash key, long nearby) {
    List<PeerId> agents = new ArrayList<>(askers.of(key));
    agents.removeIf(asker -> !peers.isCache(asker));
    List<PeerId> neighbours = new ArrayList<>();
    for (Waiting open : wants.ofReaders(key)) {
      if (waited(open) >= Timings.VERDICT_LIFETIME) {
        agents.remove(open.peer());
      } else if (agents.contains(open.peer()) && peers.of(open.peer()).isWithin(nearby)) {
        neighbours.add(open.peer());
      }
    }
    if (neighbours.size() > context.get(Options.DEMAND_PER_COPY)) {
      agents.removeAll(neighbours);
    }
    return agents.stream().map(peers::of).toList();
  }

  private long waited(Waiting open) {
    return context.now() - open.since();
  }
}
