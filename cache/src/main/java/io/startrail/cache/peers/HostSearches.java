package io.startrail.cache.peers;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.wants.RecentAskers;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Overhears the replies to the host's own wants. They tell the {@link Redialler} of peers, and when
 * they bring no nearby holder those peers are dialled, so that the host's wants reach them too.
 */
public final class HostSearches {
  private static final int SEARCHES = 64;

  private final Loop loop;
  private final Host host;
  private final Peers peers;
  private final Redialler redialler;
  private final RecentAskers askers;

  /** For each want of the host's: the holders heard of. */
  private final Map<Cid, Set<Peer>> searches = new HashMap<>();

  public HostSearches(Loop loop, Host host, Peers peers, Redialler redialler, RecentAskers askers) {
    this.loop = loop;
    this.host = host;
    this.peers = peers;
    this.redialler = redialler;
    this.askers = askers;
  }

  /** A peer has answered a want of the host's. */
  public void onReply(PeerId id, Presence reply) {
    peers.measure(id);
    redialler.heard(id, reply.have());
    if (searches.size() < SEARCHES) {
      searches.computeIfAbsent(reply.cid(), cid -> begin(cid, peers.of(id)));
    }
    Set<Peer> holders = searches.get(reply.cid());
    if (holders != null && reply.have()) {
      holders.add(peers.of(id));
    }
  }

  /** Neighbours are dialled once near peers have had time to answer, holders once most have. */
  private Set<Peer> begin(Cid cid, Peer first) {
    Set<Peer> holders = new HashSet<>();
    long usual = peers.usualRoundTrip();
    long elapsed = first.isMeasured() ? first.roundTrip() : usual;
    loop.at(
        loop.now() + (elapsed + Timings.REPLY_SLACK) / 4,
        () -> {
          if (holders.stream().noneMatch(peers::isNearby) && host.wants(cid)) {
            redialler.redialNeighbours(askers.of(cid.multihash()), peer -> {});
          }
        });
    loop.at(
        loop.now() + Math.max(0, usual - elapsed) + (usual + Timings.REPLY_SLACK) / 4,
        () -> {
          if (holders.isEmpty() && host.wants(cid)) {
            redialler.redialHolders(askers.of(cid.multihash()), peer -> {});
          }
        });
    loop.at(loop.now() + Timings.HOST_SEARCH, () -> searches.remove(cid));
    return holders;
  }
}
