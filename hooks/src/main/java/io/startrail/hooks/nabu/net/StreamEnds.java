package io.startrail.hooks.nabu.net;

import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Ends streams in order. Nabu does not close its side when a peer closes its own, so such a stream
 * counts against the peer's limits for as long as the connection lasts.
 */
public final class StreamEnds {
  private static final String PING = "/ipfs/ping/1.0.0";

  /** As long as Kubo keeps a DHT stream for its next request. */
  private static final long IDLE = TimeUnit.MINUTES.toNanos(1);

  private final NodeContext node;
  private final HostApi api;
  private final Map<Object, Long> usedAt = new ConcurrentHashMap<>();

  public StreamEnds(NodeContext node) {
    this.node = node;
    this.api = node.api();
  }

  /** Helia hangs up on a peer that leaves its ping open. Returns the way to stop. */
  public Runnable watchPings(BooleanSupplier enabled) {
    Object visitor =
        api.implement(
            Libp2p.VISIT,
            arguments -> {
              node.guard().run("the stream hook", () -> visit(arguments[0], enabled));
              return null;
            });
    api.call(Libp2p.ADD_STREAM_VISITOR, node.host(), visitor);
    return () -> api.call(Libp2p.REMOVE_STREAM_VISITOR, node.host(), visitor);
  }

  private void visit(Object stream, BooleanSupplier enabled) {
    if (!api.call(Libp2p.IS_INITIATOR, stream)) {
      Futures.whenDone(
          api.call(Libp2p.STREAM_PROTOCOL, stream),
          (protocol, failure) -> {
            if (PING.equals(protocol) && enabled.getAsBoolean()) {
              afterPeer(stream, () -> closeWrite(stream));
            }
          });
    }
  }

  /** Runs the action on the loop once the peer has closed its side of one of Nabu's streams. */
  public void afterPeer(Object stream, Runnable action) {
    node.onLoopOf(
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

  /** Returns false if the stream was watched already. Each call starts its idle time afresh. */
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
    node.onLoopOf(stream, () -> api.call(Libp2p.STREAM_CLOSE_WRITE, stream));
  }

  public void reset(Object stream) {
    node.onLoopOf(stream, () -> api.call(Libp2p.CLOSE, stream));
  }

  /** Adds the last handler of the stream's pipeline, so it passes nothing on. */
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
      node.guard().run("reading a stream", () -> onEvent.accept(arguments[1]));
      return null;
    };
  }
}
