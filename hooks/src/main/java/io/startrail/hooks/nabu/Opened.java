package io.startrail.hooks.nabu;

import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** A stream that the agent opened with one of Nabu's protocols, and Nabu's controller for it. */
record Opened(Object stream, Object controller) {
  /** jvm-libp2p limits the negotiation, and closes the stream if it fails. */
  static CompletableFuture<Opened> on(HostApi api, Object connection, Object protocol) {
    return negotiated(api, create(api, connection, protocol));
  }

  /** Keeps a stream open for one conversation, whether that succeeds, fails or is cancelled. */
  static <T> CompletableFuture<T> during(
      HostApi api,
      Object connection,
      Object protocol,
      Function<Opened, CompletableFuture<T>> conversation) {
    Object promise = create(api, connection, protocol);
    CompletableFuture<T> result = Futures.flatMap(negotiated(api, promise), conversation);
    Futures.whenDone(
        api.call(Nabu.PROMISED_STREAM, promise),
        (stream, failure) -> {
          if (failure == null) {
            Futures.whenDone(result, () -> api.call(Nabu.CLOSE, stream));
          }
        });
    return result;
  }

  private static Object create(HostApi api, Object connection, Object protocol) {
    return api.call(Nabu.CREATE_STREAM, api.call(Nabu.CONNECTION_MUXER, connection), protocol);
  }

  // The controller comes while the negotiation's encoders are still in the pipeline, where they
  // would garble a message. They are gone by the event loop's next task.
  private static CompletableFuture<Opened> negotiated(HostApi api, Object promise) {
    return api.call(Nabu.PROMISED_STREAM, promise)
        .thenCompose(
            stream ->
                api.call(Nabu.PROMISED_CONTROLLER, promise)
                    .thenApplyAsync(
                        controller -> new Opened(stream, controller),
                        api.call(Nabu.CHANNEL_LOOP, api.call(Nabu.NETTY_CHANNEL, stream))));
  }
}
