package io.startrail.agent.status;

import static io.startrail.agent.status.JsonWriter.lower;

import io.startrail.addresses.IpText;
import io.startrail.addresses.Scope;
import io.startrail.agent.gateway.GatewayLoad;
import io.startrail.cache.port.Reach;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Family;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.PeerReport;
import io.startrail.cache.report.Served;
import io.startrail.cache.report.Stats;
import io.startrail.cache.report.UsageToday;
import io.startrail.hooks.NodeListener.Hook;
import io.startrail.http.Overload;
import io.startrail.http.Response;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** The API's responses about the node: its status, its history and its peers. */
final class NodeJson {
  private static final String VERSION =
      Objects.requireNonNullElse(
          JsonWriter.class.getPackage().getImplementationVersion(), "unpackaged");
  private static final int ADDRESSES_PER_PEER = 8;

  private NodeJson() {}

  static Response status(NodeView node, Stats stats, Duration uptime) {
    Status current = node.status();
    GatewayStatus gateway = node.gateway();
    UsageToday usage = node.usageToday();
    Served today = usage == null ? null : usage.node();
    Verdict verdict = Verdict.of(current, node.pulse(), today, gateway.url() != null);
    return JsonWriter.ok(
        current,
        (out, status) -> {
          out.object("verdict", verdict, NodeJson::verdict);
          out.text("version", VERSION);
          out.text("host", status.node().hostName());
          out.text("peerId", status.peerId());
          out.text("repo", status.node().repo().toString());
          out.number("uptimeSeconds", uptime.toSeconds());
          out.text("state", lower(status.state()));
          out.text("mode", lower(status.config().mode()));
          out.texts("problems", status.problems());
          out.object("hooks", status.node().hooks(), NodeJson::hooks);
          out.object("denylist", status.denylists(), NodeJson::denylists);
          out.object("network", status.network(), NodeJson::network);
          out.text("gateway", gateway.url());
          out.object("gatewayLoad", gateway.load(), NodeJson::gatewayLoad);
          out.object("gatewayResponses", gateway.responsesByStatus(), NodeJson::responses);
          out.text("publish", node.publishUrl());
          out.number("sites", status.sites().size());
          out.object("gauges", stats, NodeJson::gauges);
          out.object("counters", stats, NodeJson::counters);
        });
  }

  static Response history(List<CounterHistory.Sample> samples) {
    return JsonWriter.ok(samples, (out, all) -> out.list("samples", all, NodeJson::sample));
  }

  static Response peers(List<ConnectedPeer> connections, int limit) {
    return JsonWriter.ok(
        connections,
        (out, all) -> {
          out.number("connected", all.size());
          out.list("peers", all.subList(0, Math.min(limit, all.size())), NodeJson::peer);
        });
  }

  private static void verdict(JsonWriter out, Verdict verdict) throws IOException {
    out.text("level", lower(verdict.gravest().level()));
    out.text("headline", verdict.gravest().headline());
    out.text("reach", lower(verdict.reach()));
    out.list("statements", verdict.statements(), NodeJson::statement);
    out.texts("problems", verdict.problems());
  }

  private static void statement(JsonWriter out, Statement statement) throws IOException {
    out.text("level", lower(statement.level()));
    out.text("text", statement.text());
    out.text("advice", statement.advice());
  }

  private static void hooks(JsonWriter out, Set<Hook> attached) throws IOException {
    for (Hook hook : Hook.values()) {
      out.flag(lower(hook), attached.contains(hook));
    }
  }

  private static void denylists(JsonWriter out, Status.Denylists denylists) throws IOException {
    out.number("rules", denylists.rules());
    out.number("badLines", denylists.badLines());
  }

  private static void gatewayLoad(JsonWriter out, GatewayLoad load) throws IOException {
    out.number("connections", load.connections());
    out.number("waiting", load.waiting());
    out.object("refusals", load.refusals(), NodeJson::refusals);
  }

  private static void refusals(JsonWriter out, Map<Overload, Long> counts) throws IOException {
    for (Map.Entry<Overload, Long> count : counts.entrySet()) {
      out.number(lower(count.getKey()), count.getValue());
    }
  }

  private static void responses(JsonWriter out, Map<Integer, Long> byStatus) throws IOException {
    for (Map.Entry<Integer, Long> count : byStatus.entrySet()) {
      out.number(count.getKey().toString(), count.getValue());
    }
  }

  private static void network(JsonWriter out, NetworkStatus network) throws IOException {
    Reach reach = network.reach();
    out.number("connectedPeers", network.connectedPeers());
    out.number("routingTable", reach.routingTable());
    out.number("lanRoutingTable", reach.lanRoutingTable());
    out.texts("listening", reach.listening());
    out.texts("announced", reach.announced());
    out.object("observed", reach.observed(), NodeJson::observed);
    out.number("dialledIn", reach.dialledIn());
    out.texts("relayed", reach.relayed());
    out.texts("faults", network.faults().stream().map(JsonWriter::lower).toList());
  }

  private static void observed(JsonWriter out, Map<String, Integer> witnesses) throws IOException {
    for (Map.Entry<String, Integer> address : new TreeMap<>(witnesses).entrySet()) {
      out.number(address.getKey(), address.getValue());
    }
  }

  private static void gauges(JsonWriter out, Stats stats) throws IOException {
    for (Gauge gauge : Gauge.values()) {
      out.number(lower(gauge), stats.get(gauge));
    }
  }

  private static void counters(JsonWriter out, Stats stats) throws IOException {
    for (Family family : Family.values()) {
      if (family.label().isEmpty()) {
        series(out, family, stats);
      } else {
        out.object(lower(family), family, (inner, labelled) -> series(inner, labelled, stats));
      }
    }
  }

  private static void series(JsonWriter out, Family family, Stats stats) throws IOException {
    for (Event event : Event.values()) {
      if (event.family() == family) {
        out.number(family.label().isEmpty() ? lower(family) : event.labelValue(), stats.get(event));
      }
    }
  }

  private static void sample(JsonWriter out, CounterHistory.Sample sample) throws IOException {
    out.number("uptimeMillis", sample.time());
    out.number("requests", sample.requests());
    out.number("hits", sample.hits());
    out.number("misses", sample.misses());
    out.number("servedBytes", sample.servedBytes());
    out.number("fetchedBytes", sample.fetchedBytes());
  }

  private static void peer(JsonWriter out, ConnectedPeer connection) throws IOException {
    InetAddress ip = connection.ip();
    PeerReport report = connection.report();
    Duration roundTrip = report == null ? null : report.roundTrip();
    out.text("peerId", connection.peer().toString());
    out.text("ip", ip == null ? null : IpText.format(ip));
    out.text("scope", ip == null ? null : lower(Scope.of(ip)));
    out.texts("listening", connection.listening().stream().limit(ADDRESSES_PER_PEER).toList());
    out.flag("cache", report != null && report.isCache());
    out.flag("reader", report != null && report.isReader());
    out.number("openWants", report == null ? 0 : report.openWants());
    if (roundTrip == null) {
      out.absent("roundTripMillis");
    } else {
      out.decimal("roundTripMillis", roundTrip.toNanos() / 1e6);
    }
  }
}
