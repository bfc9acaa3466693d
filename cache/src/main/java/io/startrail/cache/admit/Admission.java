package io.startrail.cache.admit;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Decision;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.store.Journal;
import io.startrail.cache.store.Store;
import io.startrail.common.Lru;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether an ordered block is fetched. {@link #admit} makes the checks that need no
 * waiting, before the block is queued. {@link #confirm} asks the host, just before the first want
 * is sent. Blocks whose last order failed or was refused are remembered, so that they are not tried
 * again at every request.
 */
public final class Admission {
  private static final int ATTEMPTS = 16_384;

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final Stats stats;
  private final CacheLog log;
  private final Store store;
  private final Journal journal;
  private final CopyLimit copies;
  private final Quotas quotas;
  private final Map<Multihash, LastAttempt> attempts;

  public Admission(
      Loop loop,
      Host host,
      LiveSettings settings,
      Stats stats,
      CacheLog log,
      Store store,
      Journal journal,
      CopyLimit copies,
      Quotas quotas) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.stats = stats;
    this.log = log;
    this.store = store;
    this.journal = journal;
    this.copies = copies;
    this.quotas = quotas;
    this.attempts = new Lru<>(settings.tableSize(ATTEMPTS));
  }

  /**
   * Returns why the order is refused, or null if it is admitted. An admitted order is charged to
   * the quota of the peer that caused it.
   */
  public @Nullable Event admit(Order order) {
    LastAttempt last = attempts.get(order.key());
    boolean readerWaits = !copies.wants().ofReaders(order.key()).isEmpty();
    if (last != null && last.holdsBack(order, readerWaits, loop.now())) {
      stats.add(Event.SKIPPED_BACKOFF, last.isAfterFailure() ? 1 : 0);
      return last.isAfterFailure() ? Event.SKIPPED_BACKOFF : last.outcome();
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
   * Asks the host whether it has the block already, and whether the asker may read it. The answer
   * is the reason not to fetch, or null to go ahead.
   */
  public void confirm(Order order, Consumer<@Nullable Event> answer) {
    loop.<Boolean>call(
        () -> host.holds(order.key()),
        Timings.HOST_CALL,
        (held, failure) -> {
          PeerId cause = order.cause();
          if (failure != null) {
            answer.accept(Event.SKIPPED_HOST_ERROR);
          } else if (order.isOverheard()
              && (Boolean.TRUE.equals(held) || host.wants(order.cid()))) {
            answer.accept(Event.SKIPPED_HOST_HAS);
          } else if (order.reason() == Order.Reason.POPULAR && cause != null) {
            confirmPopular(order, cause, answer);
          } else {
            answer.accept(null);
          }
        });
  }

  /** Counts how an order ended, and starts the block's back-off unless it was stored. */
  public void record(Order order, Event outcome) {
    stats.count(outcome);
    log.debug(() -> order.cid() + ": " + outcome.labelValue() + " (" + order.why() + ")");
    attempts.compute(
        order.key(),
        (key, before) ->
            outcome == Event.FETCH_STORED ? null : LastAttempt.after(outcome, before, loop.now()));
  }

  public @Nullable LastAttempt lastAttempt(Multihash key) {
    return attempts.get(key);
  }

  /** Forgets earlier refusals, as new settings may decide otherwise. Failed fetches still count. */
  public void forgetDecisions() {
    attempts.values().removeIf(last -> !last.isAfterFailure());
  }

  /** Ends the back-off of these blocks. */
  public void forgetFailures(Predicate<Multihash> blocks) {
    attempts
        .entrySet()
        .removeIf(last -> last.getValue().isAfterFailure() && blocks.test(last.getKey()));
  }

  private void confirmPopular(Order order, PeerId asker, Consumer<@Nullable Event> answer) {
    long due = loop.now() + (copies.pingStrangers(order) ? copies.peers().replyWait() : 0);
    loop.<Boolean>call(
        () -> host.mayRead(asker, order.cid()),
        Timings.HOST_CALL,
        (allowed, failure) -> {
          if (Boolean.TRUE.equals(allowed)) {
            loop.at(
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
    } else if (settings.mode() != Mode.CACHE) {
      return Event.SKIPPED_OBSERVING;
    } else if (store.isPaused()) {
      return Event.SKIPPED_DISK;
    }
    return copies.areEnough(order) ? Event.FETCH_ENOUGH_COPIES : null;
  }
}
