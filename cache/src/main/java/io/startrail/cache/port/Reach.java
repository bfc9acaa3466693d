package io.startrail.cache.port;

import java.util.List;
import java.util.Map;

/**
 * How a node stands on its network. Addresses are multiaddrs without a peer ID.
 *
 * @param routingTable peers in the public DHT's routing table
 * @param lanRoutingTable peers in the LAN DHT's
 * @param listening the addresses that are bound
 * @param bindFailures configured addresses that could not be bound, each with the cause
 * @param announced the addresses that the node gives to its peers
 * @param observed IP addresses at which peers say that they see the node, each with how many do
 * @param dialledIn connections that peers have opened since the node started
 * @param undiallable whether public peers have tried to dial the node and failed, if the host asks
 * @param diallable whether a public peer has lately dialled in, and not through a relay
 */
public record Reach(
    int routingTable,
    int lanRoutingTable,
    List<String> listening,
    Map<String, String> bindFailures,
    List<String> announced,
    Map<String, Integer> observed,
    long dialledIn,
    boolean undiallable,
    boolean diallable) {

  public Reach(
      int routingTable,
      int lanRoutingTable,
      List<String> listening,
      Map<String, String> bindFailures,
      List<String> announced,
      Map<String, Integer> observed,
      long dialledIn,
      boolean undiallable) {
    this(
        routingTable,
        lanRoutingTable,
        listening,
        bindFailures,
        announced,
        observed,
        dialledIn,
        undiallable,
        false);
  }

  public Reach(
      int routingTable,
      int lanRoutingTable,
      List<String> listening,
      Map<String, String> bindFailures,
      List<String> announced,
      Map<String, Integer> observed,
      long dialledIn) {
    this(
        routingTable,
        lanRoutingTable,
        listening,
        bindFailures,
        announced,
        observed,
        dialledIn,
        false);
  }

  /** The announced addresses that lead through a relay. */
  public List<String> relayed() {
    return announced.stream().filter(address -> address.endsWith("/p2p-circuit")).toList();
  }
}
