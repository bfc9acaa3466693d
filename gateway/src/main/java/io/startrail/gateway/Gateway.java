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
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Answers HTTP requests for IPFS content, and for who has it. */
public final class Gateway implements Handler {
  private static final String METHODS = "GET, HEAD, OPTIONS";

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
          "Content-Length, Content-Range, Etag, Ipfs-Uri, Retry-After, X-Chunked-Output,"
              + " X-Ipfs-Path, X-Ipfs-Roots, X-Stream-Output");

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
    Router router = new Router(source, routing, request, exchange);
    CompletableFuture<Response> response;
    try {
      response =
          switch (request.method()) {
            case "GET", "HEAD" -> router.respond();
            default -> CompletableFuture.completedFuture(toOtherMethod(request));
          };
    } catch (Refusal | Unavailable | MalformedException refusal) {
      response = CompletableFuture.failedFuture(refusal);
    }
    return response.handle(
        (answer, failure) ->
            finish(failure == null ? answer : ErrorPage.of(failure, request), router.uri()));
  }

  private Response toOtherMethod(Request request) {
    if (request.method().equals("OPTIONS")) {
      return new Response(200, Map.of("Allow", METHODS), Body.EMPTY);
    } else if (request.method().equals("CONNECT") && mayTunnel(request)) {
      return new Response(200, Map.of(), Body.EMPTY);
    }
    int status = request.path().startsWith(DelegatedRouting.PREFIX) ? 501 : 405;
    return ErrorPage.text(new Refusal(status, "this gateway is read-only")).with("Allow", METHODS);
  }

  /**
   * A client may use a subdomain gateway as its proxy, so as to need no DNS. A tunnel leads nowhere
   * but to this gateway, whatever host it names, and so cannot carry TLS.
   */
  private boolean mayTunnel(Request request) {
    return !source.subdomainParents().isEmpty() && !request.header("host").endsWith(":443");
  }

  @Override
  public Response error(int status, String message) {
    return finish(ErrorPage.text(new Refusal(status, message)), null);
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
    if (Refusal.behind(failure) == null) {
      onBug.accept(Refusal.causeOf(failure));
    }
  }

  private Response finish(Response response, @Nullable String uri) {
    Map<String, String> headers = new LinkedHashMap<>(response.headers());
    headers.putAll(CORS);
    if (uri != null) {
      headers.put("Ipfs-Uri", uri);
    }
    return new Response(
        response.status(), headers, traffic.count(response.status(), response.body()));
  }
}
