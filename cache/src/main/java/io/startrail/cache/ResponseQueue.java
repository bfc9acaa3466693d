package io.startrail.cache;

import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Loop;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Brings the sizes of the gateway's responses from its threads to the loop, and loses none however
 * busy that is. The loop's inbox would not do, as a flood from peers can fill it.
 *
 * <p>A response stands in the queue at most once, with the sum of its pieces so far, and the loop
 * empties the queue in every turn. Since a response needs the loop for its blocks, the queue holds
 * about one for each connection. Its bound is for a loop that has hung.
 */
final class ResponseQueue {
  private static final long MOST_BYTES = 4 << 20;
  private static final int RESPONSE_BYTES = 320;

  private final Loop loop;
  private final Stats stats;
  private final Function<GatewayResponse, LongConsumer> counterFor;
  private final Queue<Pieces> queue = new ConcurrentLinkedQueue<>();
  private final AtomicLong queuedBytes = new AtomicLong();

  /** On the loop, each response is given one counter, which is then told its bytes as they go. */
  ResponseQueue(Loop loop, Stats stats, Function<GatewayResponse, LongConsumer> counterFor) {
    this.loop = loop;
    this.stats = stats;
    this.counterFor = counterFor;
  }

  /** From any thread. The result takes the size of each piece of the body. */
  IntConsumer add(GatewayResponse response) {
    Pieces pieces = new Pieces(response);
    pieces.enqueue();
    return pieces;
  }

  /** Counts the responses that are queued now. Those that come meanwhile wait for the next turn. */
  void drain() {
    long left = queuedBytes.get();
    for (Pieces next; left > 0 && (next = queue.poll()) != null; ) {
      left -= next.weight();
      queuedBytes.addAndGet(-next.weight());
      next.count();
    }
  }

  private final class Pieces implements IntConsumer {
    private final GatewayResponse response;
    private final AtomicLong uncounted = new AtomicLong();
    private final AtomicBoolean isQueued = new AtomicBoolean();
    private @Nullable LongConsumer counter;

    Pieces(GatewayResponse response) {
      this.response = response;
    }

    @Override
    public void accept(int bytes) {
      uncounted.addAndGet(bytes);
      enqueue();
    }

    void enqueue() {
      if (!isQueued.compareAndSet(false, true)) {
        return;
      }
      long before = queuedBytes.getAndAdd(weight());
      if (before > MOST_BYTES) {
        queuedBytes.addAndGet(-weight());
        isQueued.set(false);
        stats.count(Event.DROPPED_EVENT);
        return;
      }
      queue.add(this);
      if (before == 0) {
        // Wakes a loop that sleeps. If the inbox is full, the loop is awake anyway.
        loop.offer(() -> {}, false);
      }
    }

    void count() {
      // In this order, a piece that comes in between is either counted now or queued again.
      isQueued.set(false);
      long bytes = uncounted.getAndSet(0);
      if (counter == null) {
        counter = counterFor.apply(response);
      }
      counter.accept(bytes);
    }

    long weight() {
      return RESPONSE_BYTES + (long) response.path().length() * Character.BYTES;
    }
  }
}
