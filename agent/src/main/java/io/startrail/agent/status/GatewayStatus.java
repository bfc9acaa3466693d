package io.startrail.agent.status;

import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.CounterMetricFamily;
import io.prometheus.client.GaugeMetricFamily;
import io.startrail.agent.gateway.GatewayLoad;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The gateway at one moment. The URL is null while it is not listening. */
public record GatewayStatus(
    @Nullable String url, Map<Integer, Long> responsesByStatus, long sentBytes, GatewayLoad load) {

  List<MetricFamilySamples> metrics() {
    CounterMetricFamily responses =
        new CounterMetricFamily(
            "startrail_gateway_responses_total", "The gateway's responses.", List.of("status"));
    responsesByStatus.forEach(
        (status, count) -> responses.addMetric(List.of(status.toString()), count.doubleValue()));
    CounterMetricFamily refusals =
        new CounterMetricFamily(
            "startrail_gateway_refusals_total",
            "Clients that a limit of the gateway refused or cut off.",
            List.of("reason"));
    load.refusals()
        .forEach(
            (reason, count) ->
                refusals.addMetric(List.of(JsonWriter.lower(reason)), count.doubleValue()));
    return List.of(
        responses,
        refusals,
        new CounterMetricFamily(
            "startrail_gateway_sent_bytes_total", "Bytes of their bodies.", (double) sentBytes),
        new GaugeMetricFamily(
            "startrail_gateway_connections",
            "Open connections to the gateway.",
            load.connections()),
        new GaugeMetricFamily(
            "startrail_gateway_waiting_requests",
            "Requests that wait for their turn.",
            load.waiting()));
  }
}
