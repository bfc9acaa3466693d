package io.startrail.testbed.link;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A line whose rate is split evenly between the flows that have something to send.
 *
 * <p>It is a fluid model: finishing times are computed, not ticked, so they are exact however late
 * the caller looks, and the cost is per packet rather than per time slice. Not thread-safe.
 */
final class Uplink<T> {
  static final long IDLE = Long.MAX_VALUE;

  record Sent<T>(T packet, long nanos) {}

  private record Queued<T>(T packet, int bytes) {}

  /** One connection's packets, which leave in order. */
  final class Flow {
    private final Queue<Queued<T>> queue = new ArrayDeque<>();
    private double headDoneAt;

    void offer(T packet, int bytes, long now) {
      advance(now);
      queue.add(new Queued<>(packet, bytes));
      if (queue.size() == 1) {
        startHead();
      }
    }

    /** Forgets the packets that have not left, and gives up this flow's share. */
    void abandon(long now) {
      advance(now);
      queue.clear();
      busy.remove(this);
    }

    private void startHead() {
      headDoneAt = bytesPerFlow + queue.element().bytes();
      busy.add(this);
    }
  }

  private final double bytesPerNano;
  private final Queue<Flow> busy =
      new PriorityQueue<>(Comparator.comparingDouble((Flow flow) -> flow.headDoneAt));
  private final Queue<Sent<T>> sent = new ArrayDeque<>();

  /** Virtual time: the bytes that a flow would have sent by now, had it always been busy. */
  private double bytesPerFlow;

  private long clock;

  Uplink(double bytesPerSecond, long now) {
    this.bytesPerNano = bytesPerSecond / 1e9;
    this.clock = now;
  }

  Flow newFlow() {
    return new Flow();
  }

  /** The next packet that has wholly left by the given time. */
  @Nullable Sent<T> poll(long now) {
    advance(now);
    return sent.poll();
  }

  /** When {@link #poll} next has something unless more is offered, or {@link #IDLE}. */
  long nextNanos() {
    return sent.isEmpty() ? nextFinish() : sent.element().nanos();
  }

  private long nextFinish() {
    Flow first = busy.peek();
    if (first == null) {
      return IDLE;
    }
    double left = Math.max(0, first.headDoneAt - bytesPerFlow);
    return clock + Math.round(left * busy.size() / bytesPerNano);
  }

  private void advance(long now) {
    for (long finish = nextFinish(); finish <= now; finish = nextFinish()) {
      Flow flow = busy.remove();
      clock = finish;
      bytesPerFlow = flow.headDoneAt;
      sent.add(new Sent<>(flow.queue.remove().packet(), finish));
      if (!flow.queue.isEmpty()) {
        flow.startHead();
      }
    }
    if (now > clock) {
      bytesPerFlow += busy.isEmpty() ? 0 : (now - clock) * bytesPerNano / busy.size();
      clock = now;
    }
  }
}
