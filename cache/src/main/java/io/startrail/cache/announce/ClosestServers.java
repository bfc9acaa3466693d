package io.startrail.cache.announce;

import java.util.List;

/**
 * A key's closest live servers, nearest first.
 *
 * @param quorum how many must take a record for the key to count as announced
 */
record ClosestServers(List<DhtServer> servers, int quorum) {
  /** Kademlia's k: a walk ends at this many servers, and a reader asks as many. */
  static final int K = 20;

  static ClosestServers mostOf(List<DhtServer> servers) {
    return new ClosestServers(servers, servers.size() / 2 + 1);
  }

  /** For a walk that found too few in a large DHT. The quorum stays that of a full set. */
  static ClosestServers cutShort(List<DhtServer> servers) {
    return new ClosestServers(servers, K / 2 + 1);
  }

  /** Whether the DHT has fewer servers than a walk looks for, so that these are all. */
  boolean isWholeDht() {
    return servers.size() < K;
  }
}
