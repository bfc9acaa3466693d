package io.startrail.agent.status;

import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Past readings of a few counters, so that a freshly opened page has charts. */
public final class CounterHistory {
  /** The time is in milliseconds since the node started; the rest are running totals. */
  record Sample(
      long time, long requests, long hits, long misses, long servedBytes, long fetchedBytes) {}

  private record Ring(String span, long stepMillis, int steps, Deque<Sample> samples) {
    Ring(String span, Duration step, int steps) {
      this(span, step.toMillis(), steps, new ArrayDeque<>());
    }

    // Keeps one sample for each fixed slot of time, so that late samples cause no drift.
    void offer(Sample sample) {
      if (samples.isEmpty() || sample.time() / stepMillis > samples.getLast().time() / stepMillis) {
        samples.addLast(sample);
      }
      if (samples.size() > steps + 1) {
        samples.removeFirst();
      }
    }
  }

  private final List<Ring> rings =
      List.of(
          new Ring("5m", Duration.ofSeconds(3), 100),
          new Ring("1h", Duration.ofSeconds(30), 120),
          new Ring("24h", Duration.ofMinutes(10), 144));
  private final Stats stats;
  private final LongSupplier nanos;
  private final long start;

  public CounterHistory(Stats stats, LongSupplier nanos) {
    this.stats = stats;
    this.nanos = nanos;
    this.start = nanos.getAsLong();
  }

  /** To be called about once a second. */
  public synchronized void sample() {
    Sample sample =
        new Sample(
            uptime().toMillis(),
            stats.get(Event.DHT_REQUEST) + stats.get(Event.BITSWAP_REQUEST),
            stats.get(Event.HIT),
            stats.get(Event.MISS),
            stats.get(Event.SERVED_BYTES),
            stats.get(Event.FETCHED_BYTES));
    rings.forEach(ring -> ring.offer(sample));
  }

  Duration uptime() {
    return Duration.ofNanos(nanos.getAsLong() - start);
  }

  List<String> spans() {
    return rings.stream().map(Ring::span).toList();
  }

  /** Oldest first, or null for an unknown span. */
  synchronized @Nullable List<Sample> samples(String span) {
    int index = spans().indexOf(span);
    return index < 0 ? null : List.copyOf(rings.get(index).samples());
  }
}
