package io.startrail.agent.status;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.prometheus.client.exporter.common.TextFormat;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.SiteControl;
import io.startrail.cache.report.Stats;
import io.startrail.cache.upload.api.Refused;
import io.startrail.http.Exchange;
import io.startrail.http.Handler;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.publish.deploy.Deploys;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every route of the endpoint, behind its guards. */
public final class Routes implements Handler {
  private static final int MAX_LIMIT = 1000;
  private static final String NO_ANSWER = "the cache did not answer; try again";
  private static final String NO_TOKEN =
      "send Authorization: Bearer, with the content of startrail/token in the repo";

  /**
   * Prometheus and orchestrators use whatever name or address they discovered. That is safe, as
   * these routes do not show what peers read.
   */
  private static final Set<String> FOR_ANY_HOST = Set.of("/metrics", "/healthz", "/readyz");

  private final NodeView node;
  private final Stats stats;
  private final Supplier<String> scrape;
  private final CounterHistory history;
  private final Handler deploys;

  public Routes(NodeView node, Metrics metrics, CounterHistory history, Handler deploys) {
    this.node = node;
    this.stats = metrics.stats();
    this.scrape = metrics.exporter(node);
    this.history = history;
    this.deploys = deploys;
  }

  @Override
  public boolean takesBody(Request request) {
    return request.path().startsWith(Deploys.PREFIX);
  }

  @Override
  public CompletableFuture<Response> handle(Request request, Exchange exchange) {
    if (!Guards.originIsOurs(request) || Guards.isFromAnotherPage(request)) {
      return refuse(403, "requests from another origin are refused");
    }
    if (!FOR_ANY_HOST.contains(request.path()) && !Guards.hostIsOurs(request, node.settings())) {
      return refuse(403, "this host name is not allowed; add it to Startrail.AllowedHosts");
    }
    if (request.path().startsWith(Deploys.PREFIX)) {
      return change(request, () -> deploys.handle(request, exchange));
    }
    try {
      return route(request, exchange);
    } catch (HttpError e) {
      return refuse(e.status(), e.reason());
    }
  }

  private CompletableFuture<Response> route(Request request, Exchange exchange) {
    return switch (request.path()) {
      case "/" -> get(request, () -> Page.RESPONSE);
      case "/metrics" -> get(request, this::metrics);
      case "/healthz" -> get(request, () -> Health.live(node));
      case "/readyz" -> get(request, () -> Health.ready(node, stats));
      case "/api/status" -> get(request, this::status);
      case "/api/history" -> get(request, () -> history(request));
      case "/api/sites" -> get(request, () -> SiteJson.sites(node.sites(), null));
      case "/api/usage" ->
          only("GET", request, () -> render(node.usage(null), UsageJson::ofNode, exchange));
      case "/api/sites/show" ->
          only("GET", request, () -> sites(request, exchange, SiteRoutes::show));
      case "/api/sites/history" ->
          only("GET", request, () -> sites(request, exchange, SiteRoutes::history));
      case "/api/sites/refresh" ->
          change(request, () -> sites(request, exchange, SiteRoutes::refresh));
      case "/api/sites/add" -> change(request, () -> sites(request, exchange, SiteRoutes::add));
      case "/api/sites/rm" -> change(request, () -> sites(request, exchange, SiteRoutes::remove));
      case "/api/sites/rollback" ->
          change(request, () -> sites(request, exchange, SiteRoutes::rollBack));
      case "/api/top" -> only("GET", request, () -> top(request, exchange));
      case "/api/peers" -> only("GET", request, () -> peers(request, exchange));
      case "/api/why" -> only("GET", request, () -> why(request, exchange));
      case "/api/purge" -> change(request, () -> purge(request, exchange));
      default -> refuse(404, "there is no such route");
    };
  }

  // A 504 from the server means that a route waited too long, and routes wait only for the cache.
  @Override
  public Response error(int status, String message) {
    return status == 504 ? JsonWriter.error(503, NO_ANSWER) : JsonWriter.error(status, message);
  }

  @Override
  public void onFailure(Throwable cause) {
    node.onRequestBug(cause);
  }

  private CompletableFuture<Response> get(Request request, Supplier<Response> route) {
    return only("GET", request, () -> completedFuture(route.get()));
  }

  private CompletableFuture<Response> change(
      Request request, Supplier<CompletableFuture<Response>> route) {
    return only(
        "POST",
        request,
        () ->
            Guards.hasToken(request, node.token())
                ? route.get()
                : completedFuture(error(401, NO_TOKEN).with("WWW-Authenticate", "Bearer")));
  }

  private CompletableFuture<Response> only(
      String method, Request request, Supplier<CompletableFuture<Response>> route) {
    String allowed = method.equals("GET") ? "GET, HEAD" : method;
    return method.equals(request.method().equals("HEAD") ? "GET" : request.method())
        ? route.get()
        : completedFuture(error(405, "this route takes " + method).with("Allow", allowed));
  }

  private Response metrics() {
    return Response.of(200, TextFormat.CONTENT_TYPE_004, scrape.get());
  }

  private Response status() {
    return NodeJson.status(node, stats, history.uptime());
  }

  private Response history(Request request) {
    List<CounterHistory.Sample> samples =
        history.samples(request.query().getOrDefault("span", "5m"));
    return samples == null
        ? error(400, "span must be one of " + String.join(", ", history.spans()))
        : NodeJson.history(samples);
  }

  private CompletableFuture<Response> top(Request request, Executor server) {
    return withLimit(request, 20, limit -> render(node.snapshot(limit), ContentJson::top, server));
  }

  private CompletableFuture<Response> peers(Request request, Executor server) {
    return withLimit(
        request,
        MAX_LIMIT,
        limit -> render(node.connections(server), all -> NodeJson.peers(all, limit), server));
  }

  private CompletableFuture<Response> why(Request request, Exchange exchange) {
    return render(
        LookupRoute.lookUp(node, request, exchange),
        report -> LookupJson.of(report, node.settings(), node.sites().sites()),
        exchange);
  }

  private CompletableFuture<Response> sites(
      Request request, Exchange exchange, Function<SiteRoutes, CompletableFuture<Response>> route) {
    SiteControl control = node.siteControl();
    return render(
        control == null
            ? null
            : completedFuture(new SiteRoutes(node, control, request, exchange)).thenCompose(route),
        response -> response,
        exchange);
  }

  private CompletableFuture<Response> purge(Request request, Executor server) {
    boolean recursive = Query.flag(request, "recursive");
    Multihash key = Query.cid(request).multihash();
    return render(
        node.purge(key, recursive, Query.flag(request, "force")),
        removed -> ContentJson.purged(key, removed),
        server);
  }

  private CompletableFuture<Response> withLimit(
      Request request, int usual, IntFunction<CompletableFuture<Response>> route) {
    String text = request.query().getOrDefault("limit", Integer.toString(usual));
    int limit = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : 0;
    return limit < 1 || limit > MAX_LIMIT
        ? refuse(400, "limit must be a whole number from 1 to " + MAX_LIMIT)
        : route.apply(limit);
  }

  /** Writes the JSON on the server's thread, so as not to hold up the cache's. */
  private <T extends @Nullable Object> CompletableFuture<Response> render(
      @Nullable CompletableFuture<T> answer, Function<T, Response> toResponse, Executor server) {
    if (answer == null) {
      return refuse(503, "the cache is not running");
    }
    return answer.handleAsync(
        (value, failure) -> failure == null ? toResponse.apply(value) : failed(failure), server);
  }

  private Response failed(Throwable failure) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    if (cause instanceof HttpError refusal) {
      return error(refusal.status(), refusal.reason());
    }
    int status = cause instanceof Refused refused ? statusOf(refused) : 503;
    return error(status, Objects.requireNonNullElse(cause.getMessage(), NO_ANSWER));
  }

  private static int statusOf(Refused refused) {
    return switch (refused.reason()) {
      case NOT_FOUND -> 404;
      case UNAVAILABLE -> 503;
      default -> 409;
    };
  }

  private CompletableFuture<Response> refuse(int status, String message) {
    return completedFuture(error(status, message));
  }
}
