package io.startrail.hooks.nabu.net;

import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Libp2pHost;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Notices when a peer ends a stream, and ends our side of it. Nabu does not close its side when a
 * peer closes its own, so such a stream counts against the peer's limits for as long as the
 * connection lasts.
 */
public final class StreamEnds {
  private static final String PING = "/ipfs/ping/1.0.0";

  /** As long as Kubo keeps a DHT stream for its next request. */
  private static final long IDLE = TimeUnit.MINUTES.toNanos(1);

  private final HostApi api;
  private final Guard guard;
  private final Libp2pHost host;
  private final Map<Object, Long> usedAt = new ConcurrentHashMap<>();

  public StreamEnds(HostApi api, Guard guard, Libp2pHost host) {
    this.api = api;
    this.guard = guard;
    this.host = host;
  }

  /**
   * Closes the chosen ping streams after the peer has, since Helia hangs up on a node that leaves
   * one open. Returns the action that stops this.
   */
  public Runnable closePings(Predicate<Object> applies) {
    return host.onStream(stream -> closeIfPing(stream, applies));
  }

  private void closeIfPing(Object stream, Predicate<Object> applies) {
    if (!api.call(Libp2p.IS_INITIATOR, stream)) {
      Futures.whenDone(
          api.call(Libp2p.STREAM_PROTOCOL, stream),
          (protocol, failure) -> {
            if (PING.equals(protocol) && applies.test(stream)) {
              whenPeerCloses(stream, () -> closeWrite(stream));
            }
          });
    }
  }

  /** Runs the action on the loop once the peer has closed its side of one of Nabu's streams. */
  public void whenPeerCloses(Object stream, Runnable action) {
    onLoopOf(
        stream,
        () -> {
          Object channel = api.call(Libp2p.NETTY_CHANNEL, stream);
          if (!api.call(Netty.CHANNEL_IS_OPEN, channel)) {
            return;
          }
          if (api.isInstance(Libp2p.MUXED_CHANNEL, channel)
              && api.call(Libp2p.INPUT_HAS_ENDED, channel)) {
            action.run();
          } else {
            listen(stream, unread -> api.call(Netty.RELEASE, unread), action);
          }
        });
  }

  /** Starts the stream's idle time afresh, and returns true the first time for a stream. */
  public boolean resetWhenIdle(Object stream) {
    boolean first = usedAt.put(stream, System.nanoTime()) == null;
    if (first) {
      Futures.whenDone(api.call(Libp2p.CLOSED, stream), () -> usedAt.remove(stream));
    }
    return first;
  }

  public void resetIdle() {
    long now = System.nanoTime();
    usedAt.forEach(
        (stream, at) -> {
          if (now - at > IDLE) {
            reset(stream);
          }
        });
  }

  public void closeWrite(Object stream) {
    onLoopOf(stream, () -> api.call(Libp2p.STREAM_CLOSE_WRITE, stream));
  }

  public void reset(Object stream) {
    onLoopOf(stream, () -> api.call(Libp2p.CLOSE, stream));
  }

  /**
   * Runs the action as a later task of the stream's event loop, or never if the node has stopped.
   */
  void onLoopOf(Object stream, Runnable action) {
    try {
      api.call(Netty.CHANNEL_LOOP, api.call(Libp2p.NETTY_CHANNEL, stream))
          .execute(() -> guard.run("handling a stream", action));
    } catch (RejectedExecutionException e) {
      // Stopping has closed every stream.
    }
  }

  /** Takes all that reaches the end of the stream's pipeline. The consumer releases each buffer. */
  void listen(Object stream, Consumer<Object> onBuffer, Runnable onEnd) {
    Object handler =
        api.implement(
            Netty.INBOUND_HANDLER,
            Map.of(
                Netty.ON_READ,
                guarded(onBuffer),
                Netty.ON_EVENT,
                guarded(
                    event -> {
                      if (api.isInstance(Libp2p.END_OF_INPUT, event)) {
                        onEnd.run();
                      }
                    }),
                Netty.ON_FAILURE,
                guarded(cause -> reset(stream))));
    Object pipeline = api.call(Netty.CHANNEL_PIPELINE, api.call(Libp2p.NETTY_CHANNEL, stream));
    api.call(Netty.PIPELINE_ADD_LAST, pipeline, "startrail-end", handler);
  }

  private Function<Object[], @Nullable Object> guarded(Consumer<Object> onEvent) {
    return arguments -> {
      guard.run("reading a stream", () -> onEvent.accept(arguments[1]));
      return null;
    };
  }
}
