package io.startrail.testbed.wide;

import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

/**
 * What the DHT's servers have been asked by one machine, or by several.
 *
 * @param connections those that were opened to a server
 * @param quicConnections those of them that were over QUIC
 * @param requests by type, such as FIND_NODE
 * @param firstMillis when the first request of each type came, since 1970
 */
public record Cost(
    long connections,
    long quicConnections,
    Map<String, Long> requests,
    Map<String, Long> firstMillis) {
  static final Cost NONE = new Cost(0, 0, Map.of(), Map.of());

  public static Cost sum(Collection<Cost> costs) {
    Map<String, Long> requests = new TreeMap<>();
    Map<String, Long> firstMillis = new TreeMap<>();
    for (Cost cost : costs) {
      cost.requests.forEach((type, count) -> requests.merge(type, count, Long::sum));
      cost.firstMillis.forEach((type, millis) -> firstMillis.merge(type, millis, Math::min));
    }
    return new Cost(
        costs.stream().mapToLong(Cost::connections).sum(),
        costs.stream().mapToLong(Cost::quicConnections).sum(),
        requests,
        firstMillis);
  }

  public long allRequests() {
    return requests.values().stream().mapToLong(count -> count).sum();
  }

  public long requests(String type) {
    return requests.getOrDefault(type, 0L);
  }

  /** The counts that have been added to an earlier reading. */
  public Cost since(Cost earlier) {
    Map<String, Long> added = new TreeMap<>(requests);
    added.replaceAll((type, count) -> count - earlier.requests(type));
    return new Cost(
        connections - earlier.connections,
        quicConnections - earlier.quicConnections,
        added,
        firstMillis);
  }
}
