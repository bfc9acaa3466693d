package io.startrail.cache.announce;

import io.startrail.bitswap.PeerId;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Notes when records went to servers that may not be the real DHT: to fewer than 20, or only to
 * local ones. That happens when a node starts before it has a route to the internet. Such records
 * are provisional, and are made again once other servers turn up.
 */
final class ProvisionalRecords {
  /** The smallest set of under 20 servers that a record went to, or empty if there was none. */
  private Set<PeerId> fewest = Set.of();

  private boolean local;

  void onAnnounced(ClosestServers closest) {
    local |= areLocal(closest);
    if (closest.isWholeDht() && (fewest.isEmpty() || closest.servers().size() < fewest.size())) {
      fewest =
          closest.servers().stream()
              .map(server -> server.provider.peer())
              .collect(Collectors.toSet());
    }
  }

  boolean exist() {
    return local || !fewest.isEmpty();
  }

  /** Whether some record went to no server that a stranger could ask. */
  boolean areLocal() {
    return local;
  }

  /** Whether public servers have turned up, or those with the records are no longer a majority. */
  boolean areOutgrownBy(ClosestServers found) {
    long holding =
        found.servers().stream().filter(server -> fewest.contains(server.provider.peer())).count();
    return (local && !areLocal(found))
        || (!fewest.isEmpty() && 2 * holding <= found.servers().size());
  }

  void forget() {
    fewest = Set.of();
    local = false;
  }

  private static boolean areLocal(ClosestServers closest) {
    return closest.servers().stream().allMatch(server -> server.local);
  }
}
