package io.startrail.publish.pinning;

import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.PinRequest;
import io.startrail.cache.upload.api.Refused;
import io.startrail.http.HttpError;
import io.startrail.http.Response;
import io.startrail.publish.Call;
import io.startrail.publish.Protocol;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The API's five operations. To a caller, the pins of others do not exist. */
public final class PinningService implements Protocol {
  private static final String PINS = "/pins";

  @Override
  public String prefix() {
    return PINS;
  }

  @Override
  public CompletableFuture<Response> handle(Call call) {
    String below = call.request().path().substring(PINS.length());
    String method = call.request().method();
    if (below.isEmpty() || below.equals("/")) {
      return switch (method) {
        case "GET", "HEAD" -> list(call);
        case "POST" -> add(call, null);
        default -> onlyBy("GET, POST");
      };
    } else if (!below.startsWith("/")) {
      throw new HttpError(404, "the Pinning Service API is at " + PINS);
    }
    String id = below.substring(1);
    return switch (method) {
      case "GET", "HEAD" ->
          find(call, id).thenApply(pin -> PinReplies.status(200, pin, delegates(call)));
      case "POST" -> find(call, id).thenCompose(old -> add(call, old.id()));
      case "DELETE" ->
          find(call, id)
              .thenCompose(pin -> call.publishing().remove(Set.of(pin.id())))
              .thenApply(removed -> Response.of(202, "text/plain", ""));
      default -> onlyBy("GET, POST, DELETE");
    };
  }

  @Override
  public Response error(int status, String message) {
    String reason =
        switch (status) {
          case 401 -> "UNAUTHORIZED";
          case 403 -> "FORBIDDEN";
          case 404 -> "NOT_FOUND";
          case 405 -> "METHOD_NOT_ALLOWED";
          case 409 -> "INSUFFICIENT_FUNDS";
          case 451 -> "DENIED";
          case 503 -> "UNAVAILABLE";
          default -> status < 500 ? "BAD_REQUEST" : "INTERNAL_SERVER_ERROR";
        };
    return PinReplies.failure(status, reason, message);
  }

  @Override
  public Response refusal(Refused refused) {
    return switch (refused.reason()) {
      // The spec's one way to say that an account can take no more.
      case OVER_QUOTA, NO_ROOM -> error(409, String.valueOf(refused.getMessage()));
      default -> Protocol.super.refusal(refused);
    };
  }

  private static CompletableFuture<Response> list(Call call) {
    PinQuery query = PinQuery.parse(call.request().rawQuery());
    return ownPins(call)
        .thenApply(
            pins -> {
              List<Pin> found = pins.stream().filter(query::matches).toList();
              List<Pin> page = found.stream().limit(query.limit()).toList();
              return PinReplies.results(found.size(), page, delegates(call));
            });
  }

  private static CompletableFuture<Response> add(Call call, @Nullable String replaces) {
    return call.readJson()
        .thenCompose(json -> withItsSite(call, PinObject.read(json)))
        .thenCompose(request -> call.publishing().fetch(call.caller().owner(), request, replaces))
        .thenApply(pin -> PinReplies.status(202, pin, delegates(call)));
  }

  private static CompletableFuture<PinRequest> withItsSite(Call call, PinRequest pin) {
    return call.caller()
        .siteFor(pin.name(), call.publishing())
        .thenApply(site -> new PinRequest(pin.root(), pin.name(), site, pin.origins(), pin.meta()));
  }

  private static CompletableFuture<Pin> find(Call call, String id) {
    return ownPins(call)
        .thenApply(
            pins ->
                pins.stream()
                    .filter(pin -> pin.id().equals(id))
                    .findFirst()
                    .orElseThrow(() -> new HttpError(404, "this token has no pin with that ID")));
  }

  private static CompletableFuture<List<Pin>> ownPins(Call call) {
    return call.publishing()
        .pins()
        .thenApply(pins -> pins.stream().filter(call.caller()::owns).toList());
  }

  private static List<String> delegates(Call call) {
    return ProviderHints.delegates(call.publishing().self(), call.request().client());
  }

  private CompletableFuture<Response> onlyBy(String methods) {
    return CompletableFuture.completedFuture(
        error(405, "this path takes " + methods).with("Allow", methods));
  }
}
