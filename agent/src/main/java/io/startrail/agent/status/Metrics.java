package io.startrail.agent.status;

import static io.startrail.agent.status.JsonWriter.lower;

import io.prometheus.client.Collector;
import io.prometheus.client.CollectorRegistry;
import io.prometheus.client.CounterMetricFamily;
import io.prometheus.client.GaugeMetricFamily;
import io.prometheus.client.Histogram;
import io.prometheus.client.exporter.common.TextFormat;
import io.startrail.agent.status.Status.State;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Family;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Stats;
import io.startrail.hooks.NodeListener.Hook;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** One node's metrics. Every series exists from the first scrape, so rates start at zero. */
public final class Metrics {
  // Exemplars would call into a tracer of the host's.
  private final Histogram fetchDuration =
      Histogram.build("startrail_fetch_duration_seconds", "Time taken by fetches that succeeded.")
          .buckets(0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
          .withoutExemplars()
          .create();
  private final Stats stats = new Stats(fetchDuration::observe);

  public Stats stats() {
    return stats;
  }

  /** Each call of the result is a scrape, in Prometheus's text format. */
  Supplier<String> exporter(NodeView node) {
    CollectorRegistry registry = new CollectorRegistry();
    registry.register(fetchDuration);
    registry.register(new NodeCollector(stats, node));
    return () -> {
      StringWriter text = new StringWriter();
      try {
        TextFormat.write004(
            text, registry.filteredMetricFamilySamples(name -> !name.endsWith("_created")));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return text.toString();
    };
  }

  private static final class NodeCollector extends Collector {
    private final Stats stats;
    private final NodeView node;

    NodeCollector(Stats stats, NodeView node) {
      this.stats = stats;
      this.node = node;
    }

    @Override
    public List<MetricFamilySamples> collect() {
      Status status = node.status();
      List<MetricFamilySamples> all = new ArrayList<>(agentMetrics(status));
      all.addAll(NetworkMetrics.of(status.network()));
      all.addAll(SiteMetrics.of(status.sites()));
      all.addAll(node.gateway().metrics());
      for (Family family : Family.values()) {
        all.add(counter(family));
      }
      for (Gauge gauge : Gauge.values()) {
        all.add(gauge(gauge.metricName(), gauge.help(), stats.get(gauge)));
      }
      return all;
    }

    private MetricFamilySamples counter(Family family) {
      CounterMetricFamily counter =
          new CounterMetricFamily(family.metricName(), family.help(), labels(family.label()));
      for (Event event : Event.values()) {
        if (event.family() == family) {
          counter.addMetric(labels(event.labelValue()), (double) stats.get(event));
        }
      }
      return counter;
    }

    private List<MetricFamilySamples> agentMetrics(Status status) {
      GaugeMetricFamily hooks =
          new GaugeMetricFamily(
              "startrail_hook_attached", "1 if the hook is woven into the host.", labels("hook"));
      for (Hook hook : Hook.values()) {
        hooks.addMetric(labels(lower(hook)), bit(status.node().hooks().contains(hook)));
      }
      return List.of(
          hooks,
          new CounterMetricFamily(
              "startrail_hook_errors_total",
              "Exceptions in hooks and bindings, in the whole JVM.",
              (double) node.hookErrors()),
          new GaugeMetricFamily("startrail_mode", "1 for the mode in effect.", labels("mode"))
              .addMetric(labels("cache"), bit(status.state() == State.CACHING))
              .addMetric(labels("observe"), bit(status.state() == State.OBSERVING))
              .addMetric(labels("off"), bit(status.state() == State.OFF)),
          new CounterMetricFamily(
                  "startrail_config_reloads_total", "Changes of the config.", labels("outcome"))
              .addMetric(labels("ok"), (double) status.config().reloads())
              .addMetric(labels("failed"), (double) status.config().failedReloads()),
          gauge(
              "startrail_config_valid",
              "1 if the config on disk is good.",
              bit(status.config().valid())),
          gauge("startrail_denylist_rules", "Denylist rules loaded.", status.denylists().rules()),
          gauge(
              "startrail_denylist_bad_lines",
              "Denylist lines that could not be read.",
              status.denylists().badLines()),
          gauge(
              "startrail_problems",
              "Problems that the status page lists.",
              status.problems().size()));
    }

    private static MetricFamilySamples gauge(String name, String help, long value) {
      return new GaugeMetricFamily(name, help, (double) value);
    }

    private static List<String> labels(String label) {
      return label.isEmpty() ? List.of() : List.of(label);
    }

    private static int bit(boolean value) {
      return value ? 1 : 0;
    }
  }
}
