package io.startrail.cache.fetch;

import io.startrail.cache.fetch.Fetch.Lead;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Chooses each fetch's next move: search on, wait, download, change source, or give up. */
final class Pilot {
  /** The time spent waiting for a turn to download moves the deadline, up to this many timeouts. */
  private static final int LONGEST_LIFE = 4;

  private record Ready(Fetch fetch, List<Lead> holders) {}

  /** Demand before prefetch, then the worst-seeded. The sort is stable, so then the oldest. */
  private static final Comparator<Ready> URGENCY =
      Comparator.<Ready, Boolean>comparing(ready -> ready.fetch().order.isPrefetch())
          .thenComparingInt(ready -> ready.holders().size());

  private final Context context;
  private final Search search;
  private final Downloads downloads;
  private final Cooperation cooperation;

  Pilot(Context context, Search search, Downloads downloads, Cooperation cooperation) {
    this.context = context;
    this.search = search;
    this.downloads = downloads;
    this.cooperation = cooperation;
  }

  /** Ending a fetch as stored means that the block in its hand is to be stored. */
  void steer(List<Fetch> fetches, BiConsumer<Fetch, Event> end) {
    List<Ready> ready = new ArrayList<>();
    for (Fetch fetch : fetches) {
      Event outcome = context.now() >= fetch.deadline ? expire(fetch) : move(fetch, ready);
      if (outcome != null) {
        end.accept(fetch, outcome);
      }
    }
    ready.sort(URGENCY);
    for (Ready each : ready) {
      Fetch fetch = each.fetch();
      Lead best = downloads.best(fetch, each.holders());
      if (best != null
          && downloads.hasRoomAt(best.source)
          && !cooperation.leavesToOthers(fetch, best)) {
        if (fetch.mayBeOrigin(best)) {
          cooperation.overtake(fetch);
        }
        downloads.start(fetch, best);
      }
      postpone(fetch);
    }
    for (Fetch fetch : fetches) {
      if (fetch.phase == Fetch.Phase.SEARCHING) {
        fetch.mark = cooperation.markOf(fetch);
        search.updateMarks(fetch);
      }
    }
  }

  private Event expire(Fetch fetch) {
    downloads.fail(fetch);
    return Event.FETCH_TIMEOUT;
  }

  private @Nullable Event move(Fetch fetch, List<Ready> ready) {
    Lead current = fetch.download;
    if (current != null && cooperation.leavesToOthers(fetch, current)) {
      search.cancel(current);
      downloads.end(fetch);
    } else if (current != null) {
      if (!current.source.isStalled(fetch.downloadAskedAt, context.now())) {
        return null;
      }
      if (fetch.holders().size() == 1) {
        downloads.repeat(fetch, current);
        search.widen(fetch, true);
        return null;
      }
      search.cancel(current);
      downloads.fail(fetch);
    }
    List<Lead> holders = fetch.holders();
    if (holders.isEmpty() && fetch.inHand == null) {
      boolean waiting = cooperation.waitsForTurn(fetch, null);
      search.widen(fetch, !waiting);
      if (waiting) {
        postpone(fetch);
      }
      return !waiting && search.isExhausted(fetch) ? Event.FETCH_NOT_FOUND : null;
    }
    if (context.now() < fetch.chooseAt) {
      context.loop.tickBy(fetch.chooseAt);
      return null;
    }
    if (!fetch.hasDownloaded && cooperation.hasEnoughCopies(fetch, holders)) {
      return Event.FETCH_ENOUGH_COPIES;
    }
    if (fetch.inHand != null) {
      return Event.FETCH_STORED;
    }
    if (cooperation.waitsForTurn(fetch, downloads.best(fetch, holders))) {
      postpone(fetch);
    } else {
      ready.add(new Ready(fetch, holders));
    }
    return null;
  }

  private void postpone(Fetch fetch) {
    long timeout = context.get(Options.FETCH_TIMEOUT).toNanos();
    fetch.deadline = Math.min(context.now() + timeout, fetch.startedAt + LONGEST_LIFE * timeout);
  }
}
