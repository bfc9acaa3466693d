package io.startrail.agent.status;

import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.CounterMetricFamily;
import io.prometheus.client.GaugeMetricFamily;
import io.startrail.cache.report.Findable;
import io.startrail.cache.report.SiteReport;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/**
 * The metrics of followed sites. Each site has its own series. A plain pin has them only while it
 * has a problem, since a CI job that pins every build would bring new series without end.
 */
final class SiteMetrics {
  private static final List<String> SITE = List.of("site");

  private SiteMetrics() {}

  static List<MetricFamilySamples> of(List<SiteReport> all) {
    List<SiteReport> sites =
        all.stream().filter(site -> !site.isPlainPin() || !site.problems().isEmpty()).toList();
    GaugeMetricFamily info =
        new GaugeMetricFamily(
            "startrail_site_info",
            "1, with the site's state and the root that is served.",
            List.of("site", "state", "root"));
    CounterMetricFamily served =
        new CounterMetricFamily("startrail_site_served_bytes_total", "Bytes of it sent.", SITE);
    GaugeMetricFamily findable =
        new GaugeMetricFamily(
            "startrail_site_findable",
            "1 for the latest lookup's answer to whether a stranger can find the site.",
            List.of("site", "answer"));
    for (SiteReport site : sites) {
      for (Findable answer : Findable.values()) {
        findable.addMetric(
            List.of(site.name(), JsonWriter.lower(answer)), answer == site.findable() ? 1 : 0);
      }
      info.addMetric(
          List.of(site.name(), JsonWriter.lower(site.state()), Objects.toString(site.root(), "")),
          1);
      served.addMetric(List.of(site.name()), (double) site.servedBytes());
    }
    return List.of(
        new GaugeMetricFamily("startrail_sites", "Sites that are followed.", all.size()),
        info,
        served,
        findable,
        gauge(sites, "size_bytes", "The site's size.", site -> (double) site.size()),
        gauge(sites, "held_bytes", "Bytes of it held.", site -> (double) site.heldBytes()),
        gauge(sites, "resolved_timestamp_seconds", "When it last resolved.", SiteMetrics::resolved),
        gauge(sites, "problems", "What is wrong with it.", site -> site.problems().size()));
  }

  private static double resolved(SiteReport site) {
    return (double) Objects.requireNonNullElse(site.resolved(), Instant.EPOCH).getEpochSecond();
  }

  private static MetricFamilySamples gauge(
      List<SiteReport> sites, String name, String help, ToDoubleFunction<SiteReport> value) {
    GaugeMetricFamily family = new GaugeMetricFamily("startrail_site_" + name, help, SITE);
    sites.forEach(site -> family.addMetric(List.of(site.name()), value.applyAsDouble(site)));
    return family;
  }
}
