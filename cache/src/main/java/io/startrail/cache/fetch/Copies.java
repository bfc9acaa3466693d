package io.startrail.cache.fetch;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Space;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Weighs a block's demand against its copies nearby. An asker that runs the agent is a full node
 * that will serve what it gets: if near, it is a copy, and if far, a matter for the caches near it.
 */
final class Copies {
  private static final long PING_DELAY = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long LONGEST_WAIT = TimeUnit.MILLISECONDS.toNanos(400);

  private final Context context;
  private final Askers askers;
  private final Rivals rivals;
  private final Space space;

  Copies(Context context, Askers askers, Rivals rivals, Space space) {
    this.context = context;
    this.askers = askers;
    this.rivals = rivals;
    this.space = space;
  }

  /** Those on their way count, and the origin does not. */
  boolean areEnough(Fetch fetch, long nearby) {
    if (areUnlimited(fetch)) {
      return false;
    }
    List<Lead> near =
        fetch.holders().stream().filter(lead -> lead.source.roundTrip() <= nearby).toList();
    Set<Source> copies = new HashSet<>();
    near.forEach(lead -> copies.add(lead.source));
    near.stream()
        .filter(fetch::mayBeOrigin)
        .findFirst()
        .ifPresent(origin -> copies.remove(origin.source));
    rivals.ahead(fetch).forEach(rival -> copies.add(rival.source()));
    copies.removeIf(source -> source.roundTrip() > nearby);

    List<Source> agents = new ArrayList<>(askers.selfReliant(fetch, nearby));
    agents.stream().filter(asker -> asker.roundTrip() <= nearby).forEach(copies::add);
    agents.removeIf(copies::contains);
    // What demand is left must make the block popular by itself.
    int tooFew = agents.isEmpty() ? 0 : context.get(Options.THRESHOLD) - 1;
    fetch.coveredDemand =
        agents.size() + Math.max(tooFew, copies.size() * context.get(Options.DEMAND_PER_COPY));
    int demand = Math.max(fetch.order.demand(), space.demand(fetch.key, context.now()));
    return demand <= fetch.coveredDemand;
  }

  /**
   * An asker that runs the agent shows it in answer to our want. Until then it would be taken for a
   * stranger, so a decision waits a little for askers that have yet to speak.
   */
  boolean awaitsAskers(Fetch fetch) {
    if (!isLimited(fetch)) {
      return false;
    }
    long until = 0;
    for (PeerId asker : fetch.requesters) {
      Lead lead = fetch.leads.get(asker);
      if (lead != null && !lead.source.isCache) {
        long spoken = lead.reply == Fetch.Reply.NONE ? Long.MAX_VALUE : lead.repliedAt + PING_DELAY;
        until = Math.max(until, Math.min(spoken, fetch.chooseAt + LONGEST_WAIT));
      }
    }
    if (context.now() < until) {
      context.loop.tickBy(until);
    }
    return context.now() < until;
  }

  /** Whether the block is to be fetched however many copies there are. */
  boolean areUnlimited(Fetch fetch) {
    return !isLimited(fetch) || askers.cameAsACrowd(fetch) || askers.areLeftWaiting(fetch.key);
  }

  private boolean isLimited(Fetch fetch) {
    return context.get(Options.LIMIT_COPIES) && !fetch.order.isChild();
  }
}
