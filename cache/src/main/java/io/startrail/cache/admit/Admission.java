package io.startrail.cache.admit;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The reasons not to fetch a wanted block, and the memory of orders that came to nothing. */
public final class Admission {
  private static final int RESTS = 16_384;

  private final Context context;
  private final Store store;
  private final Journal journal;
  private final CopyLimit copies;
  private final Quotas quotas;
  private final Map<Multihash, Rest> rests;

  public Admission(Context context, Store store, Journal journal, CopyLimit copies, Quotas quotas) {
    this.context = context;
    this.store = store;
    this.journal = journal;
    this.copies = copies;
    this.quotas = quotas;
    this.rests = new Lru<>(context.tableSize(RESTS));
  }

  /** Returns why the order is refused, or null, having charged its cause. */
  public @Nullable Event admit(Order order) {
    Rest rest = rests.get(order.key());
    boolean readerWaits = !copies.wants().ofReaders(order.key()).isEmpty();
    if (rest != null && rest.holdsBack(order, readerWaits, context.now())) {
      context.stats.add(Event.SKIPPED_BACKOFF, rest.isAfterFailure() ? 1 : 0);
      return rest.isAfterFailure() ? Event.SKIPPED_BACKOFF : rest.outcome();
    }
    Event refusal = refusalOf(order);
    PeerId cause = order.cause();
    if (refusal == null && cause != null && !quotas.charge(cause)) {
      refusal = Event.SKIPPED_PEER_LIMIT;
    } else if (refusal == Event.SKIPPED_OBSERVING) {
      journal.record(Decision.Action.WOULD_CACHE, order.key(), 0, order.why());
    }
    if (refusal != null) {
      record(order, refusal);
    }
    return refusal;
  }

  /**
   * The reasons that take time to learn: the host has the block or would not let its asker read it,
   * or the askers turn out to be caches. The answer is null if there is none.
   */
  public void confirm(Order order, Consumer<@Nullable Event> answer) {
    context.loop.<Boolean>call(
        () -> context.host.holds(order.key()),
        Timings.HOST_CALL,
        (held, failure) -> {
          PeerId cause = order.cause();
          if (failure != null) {
            answer.accept(Event.SKIPPED_HOST_ERROR);
          } else if (order.isOverheard()
              && (Boolean.TRUE.equals(held) || context.host.wants(order.cid()))) {
            answer.accept(Event.SKIPPED_HOST_HAS);
          } else if (order.reason() == Order.Reason.POPULAR && cause != null) {
            confirmPopular(order, cause, answer);
          } else {
            answer.accept(null);
          }
        });
  }

  /** Counts how an order ended, and remembers it. */
  public void record(Order order, Event outcome) {
    context.stats.count(outcome);
    context.debug(() -> order.cid() + ": " + outcome.labelValue() + " (" + order.why() + ")");
    rests.compute(
        order.key(),
        (key, last) ->
            outcome == Event.FETCH_STORED ? null : Rest.after(outcome, last, context.now()));
  }

  public @Nullable Rest lastRest(Multihash key) {
    return rests.get(key);
  }

  /** New settings may decide otherwise. Failures stand. */
  public void forgetDecisions() {
    rests.values().removeIf(rest -> !rest.isAfterFailure());
  }

  private void confirmPopular(Order order, PeerId asker, Consumer<@Nullable Event> answer) {
    long due = context.now() + (copies.pingStrangers(order) ? copies.peers().replyWait() : 0);
    context.loop.<Boolean>call(
        () -> context.host.mayRead(asker, order.cid()),
        Timings.HOST_CALL,
        (allowed, failure) -> {
          if (Boolean.TRUE.equals(allowed)) {
            context.loop.at(
                due,
                () -> answer.accept(copies.areEnough(order) ? Event.FETCH_ENOUGH_COPIES : null));
          } else {
            answer.accept(Event.SKIPPED_HOST_REFUSES);
          }
        });
  }

  private @Nullable Event refusalOf(Order order) {
    if (!order.key().isVerifiable()) {
      return Event.SKIPPED_UNSUPPORTED_HASH;
    } else if (store.denies(order.placement())) {
      return Event.SKIPPED_DENIED;
    } else if (context.mode() != Mode.CACHE) {
      return Event.SKIPPED_OBSERVING;
    } else if (store.isPaused()) {
      return Event.SKIPPED_DISK;
    }
    return copies.areEnough(order) ? Event.FETCH_ENOUGH_COPIES : null;
  }
}
