package io.startrail.gateway;

import io.startrail.bitswap.MalformedException;
import io.startrail.http.Body;
import io.startrail.http.Capacity;
import io.startrail.http.Exchange;
import io.startrail.http.Handler;
import io.startrail.http.Limits;
import io.startrail.http.Overload;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.http.Server;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Answers HTTP requests for IPFS content, and for who has it. */
public final class Gateway implements Handler {
  private static final String METHODS = "GET, HEAD, OPTIONS";

  /** No shorter than the cache's back-off after a failed fetch, so that a retry fetches again. */
  private static final String RETRY_SECONDS = "15";

  private static final long MIB = 1 << 20;

  private static final Map<String, String> CORS =
      Map.of(
          "Access-Control-Allow-Origin",
          "*",
          "Access-Control-Allow-Methods",
          METHODS,
          "Access-Control-Allow-Headers",
          "Accept, Cache-Control, Content-Type, If-None-Match, If-Range, Range, User-Agent,"
              + " X-Requested-With",
          "Access-Control-Expose-Headers",
          "Content-Length, Content-Range, Etag, Retry-After, X-Ipfs-Path, X-Ipfs-Roots");

  private final ContentSource source;
  private final DelegatedRouting routing;
  private final GatewayTraffic traffic;
  private final Consumer<Throwable> onBug;

  Gateway(
      ContentSource source,
      RoutingSource router,
      GatewayTraffic traffic,
      Consumer<Throwable> onBug) {
    routing = new DelegatedRouting(router);
    this.source = source;
    this.traffic = traffic;
    this.onBug = onBug;
  }

  /**
   * Starts a server whose responses together hold about {@code memoryBytes}, or 4 MiB if that is
   * more.
   */
  public static Server start(
      InetSocketAddress address,
      ContentSource source,
      RoutingSource router,
      Capacity capacity,
      long memoryBytes,
      GatewayTraffic traffic,
      Consumer<Throwable> onBug)
      throws IOException {
    // The cores are the host's, so the gateway takes only a share.
    int threads = Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));
    Limits limits =
        new Limits(
            threads,
            capacity,
            Math.max(4 * MIB, memoryBytes),
            Duration.ofSeconds(30),
            Duration.ofSeconds(60));
    return Server.start(
        "startrail-gateway", address, limits, new Gateway(source, router, traffic, onBug));
  }

  @Override
  public CompletableFuture<Response> handle(Request request, Exchange exchange) {
    CompletableFuture<Response> response;
    try {
      response =
          switch (request.method()) {
            case "GET", "HEAD" -> read(request, exchange);
            case "OPTIONS" ->
                CompletableFuture.completedFuture(
                    new Response(200, Map.of("Allow", METHODS), Body.EMPTY));
            default ->
                CompletableFuture.completedFuture(
                    refusal(
                            request.path().startsWith(DelegatedRouting.PREFIX) ? 501 : 405,
                            "this gateway is read-only")
                        .with("Allow", METHODS));
          };
    } catch (Refusal | Unavailable refusal) {
      response = CompletableFuture.failedFuture(refusal);
    }
    return response.exceptionally(Gateway::explain).thenApply(this::finish);
  }

  private CompletableFuture<Response> read(Request request, Exchange exchange) {
    RequestedHost host = RequestedHost.of(request, source);
    return request.path().startsWith(DelegatedRouting.PREFIX) && host.hasRouting()
        ? routing.respond(request, exchange)
        : new Retrieval(source, request, host, exchange).respond();
  }

  @Override
  public Response error(int status, String message) {
    return finish(refusal(status, message));
  }

  @Override
  public void onOverload(Overload reason) {
    traffic.countRefusal(reason);
  }

  /**
   * Reports bugs only. A missing, denied or malformed block is an ordinary reason to cut a body
   * off.
   */
  @Override
  public void onFailure(Throwable failure) {
    Throwable cause = causeOf(failure);
    if (!(cause instanceof Refusal
        || cause instanceof Unavailable
        || cause instanceof MalformedException)) {
      onBug.accept(cause);
    }
  }

  static Response refusal(int status, String message) {
    return responseTo(new Refusal(status, message));
  }

  private static Response responseTo(Refusal refusal) {
    Response response =
        Response.of(refusal.status, "text/plain; charset=utf-8", refusal.getMessage() + "\n");
    return refusal.isPassing ? response.with("Retry-After", RETRY_SECONDS) : response;
  }

  static Throwable causeOf(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  private static Response explain(Throwable failure) {
    Throwable cause = causeOf(failure);
    if (cause instanceof Unavailable unavailable) {
      return explain(Refusal.of(unavailable, "that", false));
    } else if (cause instanceof Refusal refusal) {
      return responseTo(refusal);
    } else if (cause instanceof MalformedException) {
      return refusal(502, "the content is malformed: " + cause.getMessage());
    }
    throw new CompletionException(cause);
  }

  private Response finish(Response response) {
    Map<String, String> headers = new LinkedHashMap<>(response.headers());
    headers.putAll(CORS);
    return new Response(
        response.status(), headers, traffic.count(response.status(), response.body()));
  }
}
