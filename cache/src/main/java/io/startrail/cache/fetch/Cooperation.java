package io.startrail.cache.fetch;

import io.startrail.bitswap.Ledger;
import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Space;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets caches share the work. A rival is another cache with an open want for the same block. It is
 * ahead of us if it is downloading already, or is closer to the key by XOR. All caches agree on
 * that order, so none waits in a circle, and the blocks of one file fall to different caches.
 */
final class Cooperation {
  private static final long STAGGER = TimeUnit.MILLISECONDS.toNanos(500);
  private static final long NEARBY_SLACK = TimeUnit.MILLISECONDS.toNanos(20);
  private static final int STAGGER_STEPS = 16;
  private static final int CLAIMS_WAITED_FOR = 3;

  private record Rival(Source source, boolean claims) {}

  private final Context context;
  private final Ledger ledger;
  private final Sources sources;
  private final Space space;
  private final long ownPosition;

  Cooperation(Context context, Ledger ledger, Sources sources, Space space) {
    this.context = context;
    this.ledger = ledger;
    this.sources = sources;
    this.space = space;
    this.ownPosition = Source.positionOf(context.host.self().multihash());
  }

  /** Whether to let a rival get the block from this holder, or find one if there is none. */
  boolean waitsForTurn(Fetch fetch, @Nullable Lead holder) {
    if (!context.get(Options.TAKE_TURNS)) {
      return false;
    }
    List<Rival> ahead = rivalsAhead(fetch);
    if (holder != null && !fetch.mayBeOrigin(holder)) {
      // A copy exists, so only the long way to it is worth sharing.
      long nearby = nearbyRoundTrip(fetch);
      ahead.removeIf(
          rival -> holder.source.roundTrip() <= nearby || rival.source().roundTrip() > nearby);
    }
    if (ahead.isEmpty()) {
      return false;
    }
    long now = context.now();
    int claims = (int) ahead.stream().filter(Rival::claims).limit(CLAIMS_WAITED_FOR).count();
    if (fetch.waitingForTurnSince == Fetch.NEVER || claims > fetch.mostClaimsSeen) {
      fetch.waitingForTurnSince = now;
      fetch.mostClaimsSeen = claims;
    }
    long patience =
        context.get(Options.FETCH_TIMEOUT).toNanos() / 3
            + STAGGER * Math.min(ahead.size(), STAGGER_STEPS);
    return now - fetch.waitingForTurnSince < patience;
  }

  /** The fetch goes on to the origin past these rivals, who are trusted less for it. */
  void overtake(Fetch fetch) {
    if (fetch.waitingForTurnSince != Fetch.NEVER) {
      rivalsAhead(fetch).forEach(rival -> rival.source().strike());
    }
  }

  /** Weighs demand against the copies nearby, those on their way included, the origin left out. */
  boolean hasEnoughCopies(Fetch fetch, List<Lead> holders) {
    if (!context.get(Options.LIMIT_COPIES) || fetch.order.insistent()) {
      return false;
    }
    long nearby = nearbyRoundTrip(fetch);
    List<Lead> near = holders.stream().filter(lead -> lead.source.roundTrip() <= nearby).toList();
    long copies =
        near.size()
            - (near.stream().anyMatch(fetch::mayBeOrigin) ? 1 : 0)
            + rivalsAhead(fetch).stream().filter(r -> r.source().roundTrip() <= nearby).count();
    fetch.coveredDemand = (int) copies * context.get(Options.DEMAND_PER_COPY);
    return Math.max(fetch.order.demand(), space.demand(fetch.key, context.now()))
        <= fetch.coveredDemand;
  }

  /** "Nearby" is relative to the closest peer, so it needs no tuning for a LAN or for a WAN. */
  private static long nearbyRoundTrip(Fetch fetch) {
    long best = Long.MAX_VALUE / 4;
    for (Lead lead : fetch.leads.values()) {
      best = Math.min(best, lead.source.roundTrip());
    }
    return 2 * best + NEARBY_SLACK;
  }

  private List<Rival> rivalsAhead(Fetch fetch) {
    List<Rival> ahead = new ArrayList<>();
    for (Ledger.Waiting waiting : ledger.waitingFor(fetch.key)) {
      if (Marks.isFromCache(waiting.want())) {
        Source source = sources.of(waiting.peer());
        boolean claims = waiting.want().priority() == Marks.CLAIM;
        boolean closer =
            Long.compareUnsigned(source.position ^ fetch.position, ownPosition ^ fetch.position)
                < 0;
        if ((claims || closer) && !source.isDistrusted()) {
          ahead.add(new Rival(source, claims));
        }
      }
    }
    return ahead;
  }
}
