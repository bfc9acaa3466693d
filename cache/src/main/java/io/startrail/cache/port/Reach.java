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
 */
public record Reach(
    int routingTable,
    int lanRoutingTable,
    List<String> listening,
    Map<String, String> bindFailures,
    List<String> announced,
    Map<String, Integer> observed,
    long dialledIn) {}
