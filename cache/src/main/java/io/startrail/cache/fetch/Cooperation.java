package io.startrail.cache.fetch;

import io.startrail.bitswap.Ledger;
import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Space;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets caches share the work. A rival is another cache with an open want for the same block. It is
 * ahead of us if it promises a copy, by a claim or by relaying one, or is closer to the key by XOR.
 * All caches agree on that order, and one that relays heeds no relay, so none waits in a circle.
 */
final class Cooperation {
  private static final long LEAST_STEP = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long LONGEST_STEP = TimeUnit.SECONDS.toNanos(1);
  private static final long NEARBY_SLACK = TimeUnit.MILLISECONDS.toNanos(20);
  private static final int CLAIMS_WAITED_FOR = 3;

  private record Rival(Source source, boolean claims, boolean promises, boolean closer) {}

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
      long nearby = nearbyRoundTrip(fetch);
      if (holder.source.roundTrip() <= nearby) {
        return false;
      }
      // A copy exists, so only the long way to it is worth sharing.
      ahead.removeIf(rival -> rival.source().roundTrip() > nearby);
    }
    long until = turnOf(fetch, ahead, holder == null && fetch.order.hints().isEmpty());
    if (context.now() >= until) {
      return false;
    }
    context.loop.tickBy(until);
    return true;
  }

  /**
   * Whether a block that would be second in line at a slow origin is better left to a rival. A busy
   * origin shares its uplink by connection, so the rival gets it in half the time.
   */
  boolean leavesToOthers(Fetch fetch, Lead holder) {
    return context.get(Options.TAKE_TURNS)
        && isQueuedAtSlowOrigin(fetch, holder)
        && (fetch.download == null || context.now() - fetch.downloadAskedAt > step(fetch))
        && ledger.waitingFor(fetch.key).stream().anyMatch(each -> Marks.isFromCache(each.want()));
  }

  /** What to tell rivals. A block that is queued at a slow origin is not claimed, but left open. */
  int markOf(Fetch fetch) {
    Lead lead = fetch.download;
    if (lead != null && context.get(Options.TAKE_TURNS)) {
      return fetch.mark == Marks.CLAIM || !isQueuedAtSlowOrigin(fetch, lead)
          ? Marks.CLAIM
          : Marks.INTEREST;
    }
    boolean relays =
        fetch.claimSeenAt != Fetch.NEVER && context.now() - fetch.claimSeenAt < step(fetch);
    return relays ? Marks.RELAY : Marks.INTEREST;
  }

  /** The fetch goes to the origin past those that promised a copy, who are trusted less for it. */
  void overtake(Fetch fetch) {
    if (fetch.promisedAt != Fetch.NEVER) {
      rivalsAhead(fetch).stream().filter(Rival::promises).forEach(each -> each.source().strike());
    }
  }

  /** Weighs demand against the copies nearby, those on their way included, the origin left out. */
  boolean hasEnoughCopies(Fetch fetch, List<Lead> holders) {
    if (!context.get(Options.LIMIT_COPIES) || fetch.order.insistent()) {
      return false;
    }
    long nearby = nearbyRoundTrip(fetch);
    List<Lead> near = holders.stream().filter(lead -> lead.source.roundTrip() <= nearby).toList();
    Set<Source> copies = new HashSet<>();
    near.forEach(lead -> copies.add(lead.source));
    near.stream()
        .filter(fetch::mayBeOrigin)
        .findFirst()
        .ifPresent(origin -> copies.remove(origin.source));
    rivalsAhead(fetch).forEach(rival -> copies.add(rival.source()));
    // An asker that runs the agent is a full node, and will serve what it gets.
    fetch.requesters.stream().filter(sources::isCache).map(sources::of).forEach(copies::add);
    copies.removeIf(source -> source.roundTrip() > nearby);
    fetch.coveredDemand = copies.size() * context.get(Options.DEMAND_PER_COPY);
    int demand = Math.max(fetch.order.demand(), space.demand(fetch.key, context.now()));
    return demand <= fetch.coveredDemand;
  }

  /**
   * When the wait ends. A promise is worth a long one, and so is a closer rival's DHT walk.
   * Otherwise a closer rival may just not know the holder: it gets a step, and one more each time
   * that the number of such rivals doubles.
   */
  private long turnOf(Fetch fetch, List<Rival> ahead, boolean searching) {
    long now = context.now();
    int closer = (int) ahead.stream().filter(Rival::closer).count();
    boolean promised = ahead.stream().anyMatch(Rival::promises);
    boolean renewed = promised && fetch.promisedAt == Fetch.NEVER;
    for (Rival rival : ahead) {
      if (rival.claims()) {
        fetch.claimSeenAt = now;
        renewed |= fetch.claimers.size() < CLAIMS_WAITED_FOR && fetch.claimers.add(rival.source());
      }
    }
    if (renewed || fetch.waitingForTurnSince == Fetch.NEVER) {
      fetch.waitingForTurnSince = now;
    }
    long patienceEnds =
        fetch.waitingForTurnSince + context.get(Options.FETCH_TIMEOUT).toNanos() / 2;
    if (promised || fetch.isPromised) {
      fetch.promisedAt = Math.min(now, patienceEnds);
    }
    fetch.isPromised = promised;
    long step = step(fetch);
    for (Rival rival : ahead) {
      // A far rival's claim takes longer to arrive.
      long roundTrip = rival.source().roundTrip();
      step = roundTrip < LONGEST_STEP ? Math.max(step, roundTrip) : step;
    }
    int steps = Integer.SIZE - Integer.numberOfLeadingZeros(closer);
    if (searching && closer > 0) {
      return patienceEnds + steps * step;
    }
    // A promise that has just ended may be followed by its HAVE.
    return fetch.promisedAt == Fetch.NEVER
        ? Math.max(fetch.waitingForTurnSince, fetch.chooseAt) + steps * step
        : fetch.promisedAt + (steps + 1) * step;
  }

  private boolean isQueuedAtSlowOrigin(Fetch fetch, Lead holder) {
    Fetch first = holder.source.downloads.peek();
    return first != null
        && !first.equals(fetch)
        && fetch.mayBeOrigin(holder)
        && !holder.source.isBrisk(step(fetch), context.now());
  }

  /** Time enough for a neighbour's claim to arrive. */
  private static long step(Fetch fetch) {
    return Math.min(nearbyRoundTrip(fetch) / 2 + LEAST_STEP, LONGEST_STEP);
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
        int mark = waiting.want().priority();
        boolean promises = mark == Marks.CLAIM || (mark == Marks.RELAY && fetch.claimers.isEmpty());
        boolean closer =
            Long.compareUnsigned(source.position ^ fetch.position, ownPosition ^ fetch.position)
                < 0;
        if ((promises || closer) && !source.isDistrusted()) {
          ahead.add(new Rival(source, mark == Marks.CLAIM, promises, closer));
        }
      }
    }
    return ahead;
  }
}
