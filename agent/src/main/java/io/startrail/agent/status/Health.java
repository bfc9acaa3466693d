package io.startrail.agent.status;

import io.startrail.agent.status.NetworkStatus.Fault;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Stats;
import io.startrail.cache.settings.ListenAddress;
import io.startrail.cache.settings.Options;
import io.startrail.http.Response;
import org.jspecify.annotations.Nullable;

/**
 * The probes of an orchestrator. Neither looks at peers: a restart brings none, and a node that is
 * taken out of service can get none. Any host may ask, so the bodies are fixed words.
 */
final class Health {
  private Health() {}

  /** Fails only where a restart would help. */
  static Response live(NodeView node) {
    return answer(node.pulse().isStuck() ? "stuck" : null);
  }

  static Response ready(NodeView node, Stats stats) {
    Status status = node.status();
    return answer(
        status.state() == Status.State.CACHING
            ? whyItCannotServe(node, status, stats)
            : JsonWriter.lower(status.state()));
  }

  private static @Nullable String whyItCannotServe(NodeView node, Status status, Stats stats) {
    Pulse pulse = node.pulse();
    if (pulse.isStuck() || pulse.isCacheSlow()) {
      return "stuck";
    }
    if (stats.get(Gauge.CACHE_LOADED) == 0) {
      return "indexing";
    }
    NetworkStatus network = status.network();
    boolean lacksSwarm =
        network != null
            && network.faults().contains(Fault.BIND_FAILED)
            && network.reach().listening().isEmpty();
    boolean lacksGateway =
        node.gateway().url() == null
            && !node.settings().get(Options.GATEWAY_LISTEN).equals(ListenAddress.OFF);
    return lacksSwarm || lacksGateway ? "not listening" : null;
  }

  private static Response answer(@Nullable String failure) {
    return failure == null
        ? Response.of(200, "text/plain; charset=utf-8", "ok\n")
        : Response.of(503, "text/plain; charset=utf-8", failure + "\n");
  }
}
