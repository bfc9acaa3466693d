package io.startrail.cache.admit;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.OpenWants;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The reasons not to fetch a wanted block. Each method gives one, or null to go ahead. */
public final class Admission {
  private static final int RESTS = 16_384;

  private final Context context;
  private final Store store;
  private final Journal journal;
  private final OpenWants wants;
  private final CopyLimit copyLimit;
  private final Quotas quotas;
  private final Backoff backoff;

  public Admission(
      Context context, Store store, Journal journal, OpenWants wants, CopyLimit copyLimit) {
    this.context = context;
    this.store = store;
    this.journal = journal;
    this.wants = wants;
    this.copyLimit = copyLimit;
    this.quotas = new Quotas(context);
    this.backoff = new Backoff(context.tableSize(RESTS));
  }

  public Backoff backoff() {
    return backoff;
  }

  public Quotas quotas() {
    return quotas;
  }

  /** Admits an order and charges its cause, or counts and remembers its refusal. */
  public @Nullable Event admit(Order order) {
    Backoff.Rest rest = backoff.of(order.key());
    if (rest != null && holdsBack(rest, order)) {
      context.stats.add(Event.SKIPPED_BACKOFF, rest.isAfterFailure() ? 1 : 0);
      return rest.isAfterFailure() ? Event.SKIPPED_BACKOFF : rest.outcome();
    }
    Event refusal = refusalOf(order);
    PeerId cause = order.cause();
    if (refusal == null && cause != null && !quotas.charge(cause)) {
      refusal = Event.SKIPPED_PEER_LIMIT;
    }
    if (refusal == Event.SKIPPED_OBSERVING) {
      journal.record(Decision.Action.WOULD_CACHE, order.key(), 0, order.why());
    }
    if (refusal != null) {
      record(order, refusal);
    }
    return refusal;
  }

  /** Counts how an order ended, and remembers it. */
  public void record(Order order, Event outcome) {
    context.stats.count(outcome);
    backoff.remember(order.key(), outcome, context.now());
    context.debug(() -> order.cid() + ": " + outcome.labelValue() + " (" + order.why() + ")");
  }

  /** A block is not fetched for peers if the host has it, or would never let them read it. */
  public void askHost(Order order, Consumer<@Nullable Event> answer) {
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
          } else if (order.reason() != Order.Reason.POPULAR || cause == null) {
            answer.accept(null);
          } else {
            context.loop.<Boolean>call(
                () -> context.host.mayRead(cause, order.cid()),
                Timings.HOST_CALL,
                (allowed, none) ->
                    answer.accept(
                        Boolean.TRUE.equals(allowed) ? null : Event.SKIPPED_HOST_REFUSES));
          }
        });
  }

  public boolean limitsCopiesOf(Order order) {
    return copyLimit.appliesTo(order);
  }

  /** Remembers enough copies, which spares the neighbours more wants until demand outgrows them. */
  public @Nullable Event countCopies(Order order, List<Peer> holders, long nearby) {
    int covered =
        limitsCopiesOf(order) ? copyLimit.coveredDemand(order.key(), holders, nearby) : -1;
    if (order.demand() > covered) {
      return null;
    }
    // Where nobody was asked, another count costs nothing.
    long period = holders.isEmpty() ? Timings.RECONSIDER : Timings.VERDICT_LIFETIME;
    backoff.rememberCopies(order.key(), covered, context.now(), period);
    return Event.FETCH_ENOUGH_COPIES;
  }

  private boolean holdsBack(Backoff.Rest rest, Order order) {
    if (rest.outcome() == Event.FETCH_ENOUGH_COPIES) {
      return rest.lasts(context.now(), false)
          && order.demand() <= rest.coveredDemand()
          && limitsCopiesOf(order);
    }
    if (!order.isOverheard()) {
      // A site keeps its own pace, and an HTTP client is held back by failures alone.
      return order.isUrgent() && rest.isAfterFailure() && rest.lasts(context.now(), true);
    }
    return rest.lasts(context.now(), !wants.ofReaders(order.key()).isEmpty());
  }

  private @Nullable Event refusalOf(Order order) {
    if (!order.key().isVerifiable()) {
      return Event.SKIPPED_UNSUPPORTED_HASH;
    }
    if (store.denies(order.placement())) {
      return Event.SKIPPED_DENIED;
    }
    if (context.mode() != Mode.CACHE) {
      return Event.SKIPPED_OBSERVING;
    }
    return store.isPaused() ? Event.SKIPPED_DISK : null;
  }
}
