package io.startrail.gateway;

import io.startrail.http.Body;
import io.startrail.http.Overload;
import java.util.EnumMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts the gateway's responses, bytes and refusals, across restarts of its server. Thread-safe.
 */
public final class GatewayTraffic {
  private final Map<Integer, LongAdder> responses = new ConcurrentHashMap<>();
  private final Map<Overload, LongAdder> refusals = new ConcurrentHashMap<>();
  private final LongAdder bytes = new LongAdder();

  public SortedMap<Integer, Long> responsesByStatus() {
    SortedMap<Integer, Long> counts = new TreeMap<>();
    responses.forEach((status, count) -> counts.put(status, count.sum()));
    return counts;
  }

  /** The bytes of response bodies, counted as they are handed to the connection. */
  public long bytes() {
    return bytes.sum();
  }

  /** With an entry for every reason. */
  public Map<Overload, Long> refusals() {
    Map<Overload, Long> counts = new EnumMap<>(Overload.class);
    for (Overload reason : Overload.values()) {
      LongAdder count = refusals.get(reason);
      counts.put(reason, count == null ? 0 : count.sum());
    }
    return counts;
  }

  void countRefusal(Overload reason) {
    refusals.computeIfAbsent(reason, first -> new LongAdder()).increment();
  }

  Body count(int status, Body body) {
    responses.computeIfAbsent(status, first -> new LongAdder()).increment();
    return new CountedBody(body, bytes::add);
  }
}
