package io.startrail.cache.peers;

import static io.startrail.cache.run.Timings.NEVER;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.wants.RecentAskers;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Overhears the replies to the host's own wants. They tell the {@link Redialler} of peers, and when
 * they bring no nearby holder those peers are dialled, so that the host's wants reach them too.
 */
public final class HostSearches {
  private static final int SEARCHES = 64;

  private static final class Search {
    final Cid cid;
    final long heardAt;
    long neighboursAt;
    long holdersAt;

    Search(Cid cid, long heardAt) {
      this.cid = cid;
      this.heardAt = heardAt;
    }
  }

  private final Context context;
  private final Peers peers;
  private final Redialler redialler;
  private final RecentAskers askers;
  private final Map<Multihash, Search> searches = new LinkedHashMap<>();

  public HostSearches(Context context, Peers peers, Redialler redialler, RecentAskers askers) {
    this.context = context;
    this.peers = peers;
    this.redialler = redialler;
    this.askers = askers;
  }

  /** A peer has answered a want of the host's. */
  public void onReply(PeerId id, Presence reply) {
    peers.measure(id);
    redialler.heard(id, reply.have());
    Peer peer = peers.of(id);
    Search search = searches.get(reply.cid().multihash());
    if (search == null && searches.size() < SEARCHES) {
      search = begin(reply.cid(), peer);
    }
    if (search != null && reply.have()) {
      search.holdersAt = NEVER;
      if (search.neighboursAt != NEVER && peer.isWithin(redialler.nearbyRoundTrip())) {
        search.neighboursAt = NEVER;
      }
    }
  }

  public void flush() {
    long now = context.now();
    searches.values().removeIf(search -> now - search.heardAt > Timings.HOST_SEARCH);
    for (Search search : searches.values()) {
      if (now >= search.neighboursAt) {
        search.neighboursAt = NEVER;
        if (context.host.wants(search.cid)) {
          redialler.redialNeighbours(askers.of(search.cid.multihash()), peer -> {});
        }
      }
      if (now >= search.holdersAt) {
        search.holdersAt = NEVER;
        if (context.host.wants(search.cid)) {
          redialler.redialHolders(askers.of(search.cid.multihash()), peer -> {});
        }
      }
      context.loop.tickBy(Math.min(search.neighboursAt, search.holdersAt));
    }
  }

  /** Neighbours are dialled once near peers have had time to answer, holders once most have. */
  private Search begin(Cid cid, Peer first) {
    long usual = redialler.usualRoundTrip();
    long elapsed = first.isMeasured() ? first.roundTrip() : usual;
    Search search = new Search(cid, context.now());
    search.neighboursAt = context.now() + elapsed / 4 + Timings.REPLY_SLACK / 4;
    search.holdersAt = context.now() + Math.max(0, usual - elapsed) + usual / 4;
    searches.put(cid.multihash(), search);
    return search;
  }
}
