package io.startrail.cache.report;

import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.DoubleConsumer;

/** One node's counters and gauges, readable from any thread without troubling the cache. */
public final class Stats {
  private final AtomicLongArray events = new AtomicLongArray(Event.values().length);
  private final AtomicLongArray gauges = new AtomicLongArray(Gauge.values().length);
  private final DoubleConsumer fetchSeconds;
  private volatile List<SiteReport> sites = List.of();
  private volatile long bytesSharedBySites;
  private volatile List<String> siteListProblems = List.of();

  /** The consumer is given the duration of each fetch that brought its block. */
  public Stats(DoubleConsumer fetchSeconds) {
    this.fetchSeconds = fetchSeconds;
  }

  public void count(Event event) {
    add(event, 1);
  }

  @SuppressWarnings("EnumOrdinal")
  public void add(Event event, long amount) {
    events.addAndGet(event.ordinal(), amount);
  }

  @SuppressWarnings("EnumOrdinal")
  public long get(Event event) {
    return events.get(event.ordinal());
  }

  @SuppressWarnings("EnumOrdinal")
  public void set(Gauge gauge, long value) {
    gauges.set(gauge.ordinal(), value);
  }

  @SuppressWarnings("EnumOrdinal")
  public long get(Gauge gauge) {
    return gauges.get(gauge.ordinal());
  }

  public void setSites(List<SiteReport> followed, long sharedBytes) {
    sites = List.copyOf(followed);
    bytesSharedBySites = sharedBytes;
  }

  /** By how much the sites' held bytes add up to more than is stored for them. */
  public long bytesSharedBySites() {
    return bytesSharedBySites;
  }

  public List<SiteReport> sites() {
    return sites;
  }

  public void setSiteListProblems(List<String> problems) {
    siteListProblems = List.copyOf(problems);
  }

  /** What is wrong with the lists of sites beside the config's. */
  public List<String> siteListProblems() {
    return siteListProblems;
  }

  public void fetchTook(long nanos) {
    fetchSeconds.accept(nanos / 1e9);
  }
}
