package io.startrail.agent.status;

import static io.startrail.agent.status.JsonWriter.lower;

import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.CounterMetricFamily;
import io.prometheus.client.GaugeMetricFamily;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.cache.port.Reach;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Whether peers can reach the node. All read 0 where the host cannot tell. */
final class NetworkMetrics {
  private static final NetworkStatus UNKNOWN =
      new NetworkStatus(
          0, false, false, new Reach(0, 0, List.of(), Map.of(), List.of(), Map.of(), 0), List.of());

  private NetworkMetrics() {}

  static List<MetricFamilySamples> of(@Nullable NetworkStatus known) {
    NetworkStatus network = known == null ? UNKNOWN : known;
    Reach reach = network.reach();
    return List.of(
        new GaugeMetricFamily(
            "startrail_connected_peers", "Peers with a connection.", network.connectedPeers()),
        new GaugeMetricFamily(
                "startrail_routing_table_peers", "Peers in a DHT's routing table.", List.of("dht"))
            .addMetric(List.of("public"), reach.routingTable())
            .addMetric(List.of("lan"), reach.lanRoutingTable()),
        announced(NetworkStatus.parse(reach.announced())),
        new CounterMetricFamily(
            "startrail_inbound_connections_total",
            "Connections that peers have opened.",
            (double) reach.dialledIn()),
        faults(network.faults()));
  }

  private static MetricFamilySamples announced(List<Multiaddr> addresses) {
    GaugeMetricFamily family =
        new GaugeMetricFamily(
            "startrail_announced_addresses", "Addresses given to peers.", List.of("scope"));
    List<Multiaddr> direct = addresses.stream().filter(address -> address.relay() == null).toList();
    for (Scope scope : List.of(Scope.PUBLIC, Scope.PRIVATE, Scope.LOOPBACK)) {
      long count = direct.stream().filter(address -> address.scope() == scope).count();
      family.addMetric(List.of(lower(scope)), (double) count);
    }
    family.addMetric(List.of("relayed"), addresses.size() - direct.size());
    return family;
  }

  private static MetricFamilySamples faults(List<NetworkStatus.Fault> faults) {
    GaugeMetricFamily family =
        new GaugeMetricFamily(
            "startrail_unreachable", "1 while this keeps peers away.", List.of("cause"));
    for (NetworkStatus.Fault fault : NetworkStatus.Fault.values()) {
      family.addMetric(List.of(lower(fault)), faults.contains(fault) ? 1 : 0);
    }
    return family;
  }
}
