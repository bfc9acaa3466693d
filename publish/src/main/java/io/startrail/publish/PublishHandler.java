package io.startrail.publish;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.stream.Collectors.joining;

import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.Refused;
import io.startrail.common.Futures;
import io.startrail.http.Exchange;
import io.startrail.http.Handler;
import io.startrail.http.HttpError;
import io.startrail.http.Request;
import io.startrail.http.Response;
import io.startrail.publish.car.UploadMemory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds out who is calling before it reads any body, and hands the request to its protocol. */
public final class PublishHandler implements Handler {
  /** A sender may be making its CAR as it goes. */
  private static final Duration CLIENT_WAIT = Duration.ofMinutes(1);

  /** A large pin may take this long to fetch, or to sync. */
  private static final Duration HANDLER_WAIT = Duration.ofHours(1);

  private final Callers callers;
  private final List<Protocol> protocols;
  private final Supplier<@Nullable Publishing> cache;
  private final UploadMemory memory;
  private final Consumer<Throwable> onBug;

  /** The supplier gives null while the cache is off. */
  public PublishHandler(
      Callers callers,
      List<Protocol> protocols,
      Supplier<@Nullable Publishing> cache,
      UploadMemory memory,
      Consumer<Throwable> onBug) {
    this.callers = callers;
    this.protocols = List.copyOf(protocols);
    this.cache = cache;
    this.memory = memory;
    this.onBug = onBug;
  }

  @Override
  public boolean takesBody(Request request) {
    return true;
  }

  @Override
  public CompletableFuture<Response> handle(Request request, Exchange exchange) {
    Protocol protocol =
        protocols.stream()
            .filter(each -> request.path().startsWith(each.prefix()))
            .findFirst()
            .orElseGet(NoProtocol::new);
    CompletableFuture<Response> answer = call(protocol, request, exchange);
    CompletableFuture<Response> worded = new CompletableFuture<>();
    Futures.cancelWith(worded, answer);
    Futures.when(answer, worded::complete, failure -> explain(failure, protocol, worded));
    return worded;
  }

  @Override
  public void onFailure(Throwable cause) {
    onBug.accept(cause);
  }

  private CompletableFuture<Response> call(Protocol protocol, Request request, Exchange exchange) {
    try {
      Caller caller = callers.identify(request);
      exchange.setWaits(CLIENT_WAIT, HANDLER_WAIT);
      Publishing publishing = cache.get();
      if (publishing == null) {
        throw new Refused(Refused.Reason.UNAVAILABLE, "the cache is off or is starting");
      }
      return protocol.handle(new Call(request, exchange, callers, caller, publishing, memory));
    } catch (Refused | HttpError refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }

  private static void explain(
      Throwable failure, Protocol protocol, CompletableFuture<Response> worded) {
    if (failure instanceof Refused refused) {
      worded.complete(protocol.refusal(refused));
    } else if (failure instanceof HttpError error) {
      Response response = protocol.error(error.status(), error.reason());
      worded.complete(
          error.status() == 401 ? response.with("WWW-Authenticate", "Bearer") : response);
    } else {
      worded.completeExceptionally(failure);
    }
  }

  /** Stands in for a path that no protocol has, so that a stranger gets 401 there too. */
  private final class NoProtocol implements Protocol {
    @Override
    public String prefix() {
      return "";
    }

    @Override
    public CompletableFuture<Response> handle(Call call) {
      String prefixes = protocols.stream().map(Protocol::prefix).collect(joining(", "));
      return completedFuture(error(404, "this endpoint is for publishers, and has " + prefixes));
    }

    @Override
    public Response error(int status, String message) {
      return PublishHandler.this.error(status, message);
    }
  }
}
