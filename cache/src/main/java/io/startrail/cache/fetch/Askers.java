package io.startrail.cache.fetch;

import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The peers whose wants for a block are open, and whether they need this cache for it. */
public final class Askers {
  private static final long STRANGERS_PATIENCE = TimeUnit.SECONDS.toNanos(2);

  private final Context context;
  private final Ledger ledger;
  private final Sources sources;

  Askers(Context context, Ledger ledger, Sources sources) {
    this.context = context;
    this.ledger = ledger;
    this.sources = sources;
  }

  /** Other caches' fetches are left out. */
  public List<Ledger.Waiting> waitingFor(Multihash key) {
    return ledger.waitingFor(key).stream().filter(open -> !Marks.isFromCache(open.want())).toList();
  }

  /**
   * Copies nearby are no help to an asker that does not find them, or to a crowd at this door.
   * Another agent's host can find them by itself, and if its wait counted, a slow network would set
   * off ever more copying.
   */
  public boolean areLeftWaiting(Multihash key) {
    List<Ledger.Waiting> strangers =
        waitingFor(key).stream().filter(open -> !sources.isCache(open.peer())).toList();
    return strangers.size() >= crowd()
        || strangers.stream().anyMatch(open -> context.now() - open.since() >= STRANGERS_PATIENCE);
  }

  /** More will follow a crowd, even if it has been served elsewhere since the block was ordered. */
  boolean cameAsACrowd(Fetch fetch) {
    return fetch.order.insistent()
        && fetch.requesters.stream().filter(peer -> !sources.isCache(peer)).count() >= crowd();
  }

  /**
   * Requesters that run the agent, but for those that wait in a crowd nearby, and those that seem
   * stuck: this cache may be their only way to the block.
   */
  List<Source> selfReliant(Fetch fetch, long nearby) {
    List<PeerId> requesters = new ArrayList<>(fetch.requesters);
    List<PeerId> neighbours = new ArrayList<>();
    long stuckSince = context.now() - context.get(Options.FETCH_TIMEOUT).toNanos();
    for (Ledger.Waiting open : waitingFor(fetch.key)) {
      if (open.since() <= stuckSince) {
        requesters.remove(open.peer());
      } else if (sources.isCache(open.peer()) && sources.of(open.peer()).roundTrip() <= nearby) {
        neighbours.add(open.peer());
      }
    }
    if (neighbours.size() > context.get(Options.DEMAND_PER_COPY)) {
      requesters.removeAll(neighbours);
    }
    return requesters.stream().filter(sources::isCache).map(sources::of).toList();
  }

  private int crowd() {
    return Math.max(2, context.get(Options.THRESHOLD));
  }
}
