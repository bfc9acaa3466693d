package io.startrail.cache.fetch;

import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.fetch.Fetch.Reply;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses each fetch's next move: search on, wait, download, change source, or give up. */
final class Pilot {
  /** The ways in which a fetch leaves the pilot's hands. */
  interface Landing {
    void keep(Fetch fetch, byte[] data);

    void abandon(Fetch fetch, Event why);
  }

  /** The time spent waiting for a turn to download moves the deadline, up to this many timeouts. */
  private static final int LONGEST_LIFE = 4;

  /** A download that may start: from a rival that is to be followed, or else from a holder. */
  private record Ready(Fetch fetch, List<Lead> holders, @Nullable Lead leader) {}

  /** Demand before prefetch, then the worst-seeded. The sort is stable, so then the oldest. */
  private static final Comparator<Ready> URGENCY =
      Comparator.<Ready, Boolean>comparing(ready -> ready.fetch().order.isPrefetch())
          .thenComparingInt(ready -> ready.holders().size());

  private final Context context;
  private final Search search;
  private final Downloads downloads;
  private final Rivals rivals;
  private final Turns turns;
  private final Origins origins;
  private final Copies copies;
  private final Landing landing;

  Pilot(
      Context context,
      Search search,
      Downloads downloads,
      Rivals rivals,
      Origins origins,
      Copies copies,
      Landing landing) {
    this.context = context;
    this.search = search;
    this.downloads = downloads;
    this.rivals = rivals;
    this.turns = new Turns(context, rivals);
    this.origins = origins;
    this.copies = copies;
    this.landing = landing;
  }

  void steer(List<Fetch> fetches) {
    List<Ready> ready = new ArrayList<>();
    for (Fetch fetch : fetches) {
      if (context.now() >= fetch.deadline) {
        downloads.fail(fetch);
        landing.abandon(fetch, Event.FETCH_TIMEOUT);
      } else if (fetch.download == null || !staysWith(fetch, fetch.download)) {
        choose(fetch, ready);
      }
    }
    ready.sort(URGENCY);
    origins.survey(fetches);
    ready.forEach(this::download);
    for (Fetch fetch : fetches) {
      if (fetch.phase == Fetch.Phase.SEARCHING) {
        fetch.mark = turns.markOf(fetch);
        search.updateMarks(fetch);
      }
    }
  }

  /** Ends the download unless it is still the best way to the block. */
  private boolean staysWith(Fetch fetch, Lead source) {
    if (fetch.follows) {
      return keepsFollowing(fetch, source);
    }
    if (origins.givesUp(fetch, source)) {
      search.cancel(source);
      downloads.end(fetch);
      return false;
    }
    if (!source.source.isStalled(fetch.downloadAskedAt, context.now())) {
      return true;
    }
    if (fetch.holders().size() == 1) {
      downloads.repeat(fetch, source);
      search.widen(fetch, true);
      return true;
    }
    search.cancel(source);
    downloads.fail(fetch);
    return false;
  }

  private boolean keepsFollowing(Fetch fetch, Lead leader) {
    int mark = rivals.markFrom(leader.source, fetch);
    if (mark == Marks.NONE || leader.reply == Reply.HAVE) {
      // Its fetch is over, so the block is on its way unless it says otherwise.
      downloads.catchUp(fetch, leader);
      return true;
    }
    if (Marks.promises(mark)
        && turns.isWorthFollowing(fetch, downloads.best(fetch, fetch.holders()))) {
      postpone(fetch);
      return true;
    }
    downloads.end(fetch);
    return false;
  }

  private void choose(Fetch fetch, List<Ready> ready) {
    List<Lead> holders = fetch.holders();
    byte[] inHand = fetch.inHand;
    if (holders.isEmpty() && inHand == null) {
      boolean waiting = turns.waitsForTurn(fetch, null);
      search.widen(fetch, !waiting);
      if (waiting) {
        await(fetch, holders, ready);
      } else if (search.isExhausted(fetch)) {
        landing.abandon(fetch, Event.FETCH_NOT_FOUND);
      }
    } else if (context.now() < fetch.chooseAt) {
      context.loop.tickBy(fetch.chooseAt);
    } else if (!fetch.hasDownloaded && copies.awaitsAskers(fetch)) {
      postpone(fetch);
    } else if (!fetch.hasDownloaded && copies.areEnough(fetch, fetch.nearbyRoundTrip())) {
      landing.abandon(fetch, Event.FETCH_ENOUGH_COPIES);
    } else if (inHand != null) {
      landing.keep(fetch, inHand);
    } else if (turns.waitsForTurn(fetch, downloads.best(fetch, holders))) {
      await(fetch, holders, ready);
    } else {
      ready.add(new Ready(fetch, holders, null));
    }
  }

  private void await(Fetch fetch, List<Lead> holders, List<Ready> ready) {
    postpone(fetch);
    // Only a block that is sure to be kept is worth asking for before it can be weighed.
    Lead leader = copies.areUnlimited(fetch) ? turns.leader(fetch) : null;
    if (leader != null) {
      ready.add(new Ready(fetch, holders, leader));
    }
  }

  private void download(Ready ready) {
    Fetch fetch = ready.fetch();
    postpone(fetch);
    boolean follows = ready.leader() != null;
    Lead source = follows ? ready.leader() : downloads.best(fetch, ready.holders());
    if (source == null
        || !downloads.hasRoomAt(source.source, follows)
        || origins.leavesToOthers(fetch, source)) {
      return;
    }
    int grant = fetch.order.purse().grant(fetch.key);
    if (grant == Purse.EMPTY) {
      landing.abandon(fetch, Event.FETCH_NO_ROOM);
    } else if (grant != Purse.LATER) {
      if (fetch.mayBeOrigin(source)) {
        turns.overtake(fetch);
      } else {
        search.cancelIf(fetch, lead -> lead.wasFollowed && !lead.equals(source));
      }
      downloads.start(fetch, source, follows);
    }
  }

  private void postpone(Fetch fetch) {
    long timeout = context.get(Options.FETCH_TIMEOUT).toNanos();
    fetch.deadline = Math.min(context.now() + timeout, fetch.startedAt + LONGEST_LIFE * timeout);
  }
}
