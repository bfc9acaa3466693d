package io.startrail.cache.fetch;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Courier;
import io.startrail.cache.run.Lru;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Overhears the replies to the host's own wants. They fill the {@link Roster}, and when they bring
 * no nearby holder its peers are dialled, so that the host's wants reach them too.
 */
public final class Scout {
  private static final int SHA2_256 = 0x12;

  /** A want for a digest that no block has measures a round trip, whatever the peer runs. */
  static final Cid PING =
      Cid.v1(
          Cid.RAW,
          Multihash.of(
              SHA2_256, "startrail measures a round trip.".getBytes(StandardCharsets.US_ASCII)));

  private static final int SEARCHES = 64;
  private static final int PINGS = 2048;
  private static final long SEARCH_MEMORY = TimeUnit.SECONDS.toNanos(5);
  private static final long NEVER = Long.MAX_VALUE;

  private static final class HostSearch {
    final Cid cid;
    final long heardAt;
    long neighboursAt;
    long holdersAt;

    HostSearch(Cid cid, long heardAt) {
      this.cid = cid;
      this.heardAt = heardAt;
    }
  }

  private final Context context;
  private final Sources sources;
  private final Roster roster;
  private final Courier courier;
  private final Map<Multihash, HostSearch> searches = new LinkedHashMap<>();
  private final Map<PeerId, Long> pingedAt = new Lru<>(PINGS);

  Scout(Context context, Sources sources, Roster roster, Courier courier) {
    this.context = context;
    this.sources = sources;
    this.roster = roster;
    this.courier = courier;
  }

  /** A peer has answered a want of the host's. */
  public void onReply(PeerId peer, Presence reply) {
    ping(peer);
    roster.heard(peer, reply.have());
    Source source = sources.of(peer);
    HostSearch search = searches.get(reply.cid().multihash());
    if (search == null && searches.size() < SEARCHES) {
      search = begin(reply.cid(), source);
    }
    if (search != null && reply.have()) {
      search.holdersAt = NEVER;
      if (search.neighboursAt != NEVER && source.roundTrip() <= roster.nearbyRoundTrip()) {
        search.neighboursAt = NEVER;
      }
    }
  }

  /** Its mark also tells another cache that this is one, and that cache pings back. */
  void ping(PeerId peer) {
    boolean needed = context.get(Options.REDIAL) || context.get(Options.LIMIT_COPIES);
    if (needed
        && context.mode() == Mode.CACHE
        && !sources.of(peer).isMeasured()
        && pingedAt.putIfAbsent(peer, context.now()) == null) {
      courier.send(peer, Want.have(PING, Marks.INTEREST));
    }
  }

  void onPong(PeerId peer) {
    Long sentAt = pingedAt.remove(peer);
    if (sentAt != null) {
      sources.of(peer).answered(context.now() - sentAt);
      roster.meet(peer);
      courier.send(peer, Want.cancel(PING));
    }
  }

  /** An answer can no longer come, and a later one would be timed from the wrong want. */
  void onDisconnect(PeerId peer) {
    pingedAt.remove(peer);
  }

  void flush() {
    long now = context.now();
    searches.values().removeIf(search -> now - search.heardAt > SEARCH_MEMORY);
    for (HostSearch search : searches.values()) {
      if (now >= search.neighboursAt) {
        search.neighboursAt = NEVER;
        if (context.host.wants(search.cid)) {
          roster.redialNeighbours(sources.requestersOf(search.cid.multihash()), peer -> {});
        }
      }
      if (now >= search.holdersAt) {
        search.holdersAt = NEVER;
        if (context.host.wants(search.cid)) {
          roster.redialHolders(sources.requestersOf(search.cid.multihash()), peer -> {});
        }
      }
      context.loop.tickBy(Math.min(search.neighboursAt, search.holdersAt));
    }
  }

  /** Neighbours are dialled once near peers have had time to answer, holders once most have. */
  private HostSearch begin(Cid cid, Source first) {
    long usual = roster.usualRoundTrip();
    long elapsed = first.isMeasured() ? first.roundTrip() : usual;
    HostSearch search = new HostSearch(cid, context.now());
    search.neighboursAt = context.now() + Search.listening(elapsed);
    search.holdersAt = context.now() + Math.max(0, usual - elapsed) + Search.listening(usual);
    searches.put(cid.multihash(), search);
    return search;
  }
}
