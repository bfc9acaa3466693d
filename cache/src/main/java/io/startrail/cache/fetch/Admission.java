package io.startrail.cache.fetch;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The reasons not to fetch a wanted block, and the memory of fetches that came to nothing. */
public final class Admission {
  private static final int REMEMBERED = 16_384;
  private static final long FIRST_BACKOFF = TimeUnit.SECONDS.toNanos(5);
  private static final long LONGEST_BACKOFF = TimeUnit.HOURS.toNanos(1);
  private static final long LOOK_AGAIN = TimeUnit.SECONDS.toNanos(2);
  private static final long SETTLED = TimeUnit.SECONDS.toNanos(30);

  /** A failure's back-off doubles; the other rests only keep one decision from being repeated. */
  private record Rest(long until, long backoff, Event reason, int coveredDemand) {
    Rest(long until, long backoff, Event reason) {
      this(until, backoff, reason, 0);
    }

    boolean binds(Order order, long now) {
      boolean outgrown =
          reason == Event.FETCH_ENOUGH_COPIES
              && (order.insistent() || order.demand() > coveredDemand);
      return now < until && !outgrown;
    }
  }

  private final Context context;
  private final Store store;
  private final Journal journal;
  private final Quotas quotas;
  private final Map<Multihash, Rest> resting = new Lru<>(REMEMBERED);

  public Admission(Context context, Store store, Journal journal) {
    this.context = context;
    this.store = store;
    this.journal = journal;
    this.quotas = new Quotas(context);
  }

  /** Returns why the order is refused, or null, having charged its cause. */
  @Nullable Event refusal(Order order) {
    Rest rest = resting.get(order.key());
    if (rest != null && rest.binds(order, context.now())) {
      context.stats.add(Event.SKIPPED_BACKOFF, rest.backoff() > 0 ? 1 : 0);
      return rest.reason();
    }
    Event refusal = firstRefusal(order);
    if (refusal == Event.SKIPPED_OBSERVING) {
      journal.record(Decision.Action.WOULD_CACHE, order.key(), 0, order.reason());
    }
    if (refusal != null) {
      context.stats.count(refusal);
      remember(order.key(), refusal);
    }
    return refusal;
  }

  void remember(Multihash key, Event outcome) {
    long now = context.now();
    switch (outcome) {
      case FETCH_NOT_FOUND, FETCH_TIMEOUT -> {
        Rest before = resting.get(key);
        long doubled = before == null ? 0 : 2 * before.backoff();
        long backoff = Math.max(FIRST_BACKOFF, Math.min(doubled, LONGEST_BACKOFF));
        resting.put(key, new Rest(now + backoff, backoff, Event.SKIPPED_BACKOFF));
      }
      case FETCH_NO_ROOM -> resting.put(key, new Rest(now + LOOK_AGAIN, 0, outcome));
      case SKIPPED_HOST_HAS, SKIPPED_HOST_ERROR, SKIPPED_UNSUPPORTED_HASH ->
          resting.put(key, new Rest(now + SETTLED, 0, outcome));
      case SKIPPED_OBSERVING -> resting.put(key, new Rest(now + LONGEST_BACKOFF, 0, outcome));
      case FETCH_STORED -> resting.remove(key);
      default -> {}
    }
  }

  /** Spares the neighbours another round of wants until demand outgrows their copies. */
  void rememberCopies(Fetch fetch) {
    // Without leads nobody was asked, and another look costs nothing.
    long until = context.now() + (fetch.leads.isEmpty() ? LOOK_AGAIN : SETTLED);
    resting.put(fetch.key, new Rest(until, 0, Event.FETCH_ENOUGH_COPIES, fetch.coveredDemand));
  }

  /** New settings may decide otherwise. Failures stand. */
  public void reconsider() {
    resting.values().removeIf(rest -> rest.backoff() == 0);
  }

  private @Nullable Event firstRefusal(Order order) {
    if (!order.key().isVerifiable()) {
      return Event.SKIPPED_UNSUPPORTED_HASH;
    }
    if (context.denies(order.name())) {
      return Event.SKIPPED_DENIED;
    }
    if (context.mode() != Mode.CACHE) {
      return Event.SKIPPED_OBSERVING;
    }
    if (store.isPaused()) {
      return Event.SKIPPED_DISK;
    }
    return quotas.charge(order.cause()) ? null : Event.SKIPPED_PEER_LIMIT;
  }
}
