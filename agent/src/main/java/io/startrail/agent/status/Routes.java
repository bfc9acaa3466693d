package io.startrail.agent.status;

import io.prometheus.client.exporter.common.TextFormat;
import io.startrail.agent.http.Handler;
import io.startrail.agent.http.Reply;
import io.startrail.agent.http.Request;
import io.startrail.agent.http.Response;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Stats;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every route of the endpoint, behind its guards. */
public final class Routes implements Handler {
  private static final int MAX_LIMIT = 1000;

  private final NodeView node;
  private final Stats stats;
  private final Supplier<String> scrape;
  private final History history;

  public Routes(NodeView node, Metrics metrics, History history) {
    this.node = node;
    this.stats = metrics.stats();
    this.scrape = metrics.exporter(node);
    this.history = history;
  }

  @Override
  public Reply handle(Request request) {
    if (!Guards.originIsOurs(request)) {
      return refuse(403, "requests from another origin are refused");
    }
    // Prometheus uses whatever name its service discovery found. No metric holds a CID or a peer.
    if (!request.path().equals("/metrics") && !Guards.hostIsOurs(request, node.settings())) {
      return refuse(403, "this host name is not allowed; add it to Startrail.AllowedHosts");
    }
    return switch (request.path()) {
      case "/" -> only("GET", request, () -> Reply.now(Page.RESPONSE));
      case "/metrics" -> only("GET", request, this::metrics);
      case "/api/status" -> only("GET", request, this::status);
      case "/api/top" -> only("GET", request, () -> top(request));
      case "/api/history" -> only("GET", request, () -> history(request));
      case "/api/purge" -> only("POST", request, () -> purge(request));
      default -> refuse(404, "there is no such route");
    };
  }

  @Override
  public Response error(int status, String message) {
    return Json.error(status, message);
  }

  private Reply only(String method, Request request, Supplier<Reply> route) {
    String allowed = method.equals("GET") ? "GET, HEAD" : method;
    return method.equals(request.method().equals("HEAD") ? "GET" : request.method())
        ? route.get()
        : Reply.now(error(405, "this route takes " + method).with("Allow", allowed));
  }

  private Reply metrics() {
    return Reply.now(Response.of(200, TextFormat.CONTENT_TYPE_004, scrape.get()));
  }

  private Reply status() {
    return Reply.now(Json.status(node.status(), stats, history.uptime()));
  }

  private Reply top(Request request) {
    String text = request.query().getOrDefault("limit", "20");
    int limit = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0;
    return limit < 1 || limit > MAX_LIMIT
        ? refuse(400, "limit must be a whole number from 1 to " + MAX_LIMIT)
        : fromCache(node.snapshot(limit), Json::top);
  }

  private Reply history(Request request) {
    List<History.Sample> samples = history.samples(request.query().getOrDefault("span", "5m"));
    return samples == null
        ? refuse(400, "span must be one of " + String.join(", ", history.spans()))
        : Reply.now(Json.history(samples));
  }

  private Reply purge(Request request) {
    if (!Guards.hasToken(request, node.token())) {
      return Reply.now(
          error(401, "send Authorization: Bearer, with the content of startrail/token in the repo")
              .with("WWW-Authenticate", "Bearer"));
    }
    Multihash key;
    try {
      key = Cid.parse(request.query().getOrDefault("cid", "")).multihash();
    } catch (MalformedException e) {
      return refuse(400, "cid is not a CID: " + e.getMessage());
    }
    return fromCache(node.purge(key), wasHeld -> Json.purged(key, wasHeld));
  }

  private <T> Reply fromCache(@Nullable CompletableFuture<T> answer, Function<T, Response> render) {
    if (answer == null) {
      return refuse(503, "the cache is not running");
    }
    return new Reply(
        answer,
        () ->
            answer.isDone() && !answer.isCompletedExceptionally()
                ? render.apply(answer.join())
                : error(503, "the cache did not answer; try again"));
  }

  private Reply refuse(int status, String message) {
    return Reply.now(error(status, message));
  }
}
