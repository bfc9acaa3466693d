package io.startrail.cache.fetch;

import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.fetch.Rivals.Rival;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Settles which of the {@link Rivals} gets a block from the origin, and whom the rest follow. */
final class Turns {
  private static final long LEAST_STEP = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long LONGEST_STEP = TimeUnit.SECONDS.toNanos(1);
  private static final int CLAIMS_WAITED_FOR = 3;

  private final Context context;
  private final Rivals rivals;

  Turns(Context context, Rivals rivals) {
    this.context = context;
    this.rivals = rivals;
  }

  /** Whether to let a rival get the block from this holder, or find one if there is none. */
  boolean waitsForTurn(Fetch fetch, @Nullable Lead holder) {
    if (!context.get(Options.TAKE_TURNS)) {
      return false;
    }
    List<Rival> ahead = rivals.ahead(fetch);
    if (holder != null && !fetch.mayBeOrigin(holder)) {
      long nearby = fetch.nearbyRoundTrip();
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

  /** The rival to ask now for the copy that it promises, which saves a round trip later. */
  @Nullable Lead leader(Fetch fetch) {
    return rivals.ahead(fetch).stream()
        .filter(Rival::promises)
        .sorted(Comparator.comparingInt(Rival::mark).reversed())
        .map(rival -> fetch.leads.get(rival.source().peer))
        .filter(Objects::nonNull)
        .filter(lead -> lead.reply != Fetch.Reply.FAILED)
        .filter(lead -> !lead.source.isFartherThan(fetch.nearbyRoundTrip()))
        .findFirst()
        .orElse(null);
  }

  /** Whether a leader that keeps its promise is worth the wait, given this other holder. */
  boolean isWorthFollowing(Fetch fetch, @Nullable Lead holder) {
    if (waitsForTurn(fetch, holder)) {
      return true;
    }
    // Caches at the same remove get a block at about the same time, and two would both send it.
    return holder != null
        && !fetch.mayBeOrigin(holder)
        && context.now() - holder.repliedAt < 2 * step(fetch);
  }

  /** What to tell rivals. */
  int markOf(Fetch fetch) {
    if (!context.get(Options.TAKE_TURNS)) {
      return Marks.INTEREST;
    }
    if (fetch.download != null && !fetch.follows) {
      return Marks.CLAIM;
    }
    return context.now() - fetch.relayedAt < step(fetch) ? fetch.relay : Marks.INTEREST;
  }

  /** The fetch goes to the origin past those that promised a copy, who are trusted less for it. */
  void overtake(Fetch fetch) {
    if (fetch.promisedAt != Fetch.NEVER) {
      rivals.ahead(fetch).stream().filter(Rival::promises).forEach(each -> each.source().strike());
    }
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
      if (rival.mark() == Marks.CLAIM) {
        renewed |= fetch.claimers.size() < CLAIMS_WAITED_FOR && fetch.claimers.add(rival.source());
      }
    }
    if (renewed || fetch.waitingForTurnSince == Fetch.NEVER) {
      fetch.waitingForTurnSince = now;
    }
    long patienceEnds =
        fetch.waitingForTurnSince + context.get(Options.FETCH_TIMEOUT).toNanos() / 2;
    fetch.relayedAt = now;
    fetch.relay = now < patienceEnds ? relayOf(ahead) : Marks.INTEREST;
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

  private static int relayOf(List<Rival> ahead) {
    return ahead.stream()
        .filter(Rival::promises)
        .map(Rival::mark)
        .max(Comparator.naturalOrder())
        .map(Marks::relayOf)
        .orElse(Marks.INTEREST);
  }

  /** Time enough for a neighbour's claim to arrive. */
  private static long step(Fetch fetch) {
    return Math.min(fetch.nearbyRoundTrip() / 2 + LEAST_STEP, LONGEST_STEP);
  }
}
