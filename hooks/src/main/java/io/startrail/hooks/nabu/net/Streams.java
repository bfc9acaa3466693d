package io.startrail.hooks.nabu.net;

import io.startrail.bitswap.MalformedException;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Libp2pHost;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import io.startrail.wire.Framing;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends and serves the length-prefixed messages of the protocols that the agent speaks itself: the
 * DHTs, identify and AutoNAT. It reads the streams directly, because Nabu's handlers cannot tell a
 * peer's orderly close from a reset.
 */
public final class Streams {
  private static final int MAX_REQUEST_BYTES = 16 << 10;
  private static final int KEPT_BYTES = 256 << 10;

  private final HostApi api;
  private final Guard guard;
  private final Libp2pHost host;
  private final StreamEnds ends;

  public Streams(HostApi api, Guard guard, Libp2pHost host, StreamEnds ends) {
    this.api = api;
    this.guard = guard;
    this.host = host;
    this.ends = ends;
  }

  /** Sends the messages, if any, and gives the first that comes back. */
  public CompletableFuture<byte[]> ask(
      PeerConnection connection, String protocol, List<byte[]> messages) {
    return ask(connection, protocol, messages, KEPT_BYTES, (bytes, whole) -> bytes);
  }

  /** Decodes a message, or the start of a long one. Null means that it is not the reply. */
  public interface Reader<T> {
    @Nullable T read(byte[] bytes, boolean whole);
  }

  /** Asks for a reply of up to {@code maxBytes}, of which the reader may get only the start. */
  public <T> CompletableFuture<T> ask(
      PeerConnection connection,
      String protocol,
      List<byte[]> messages,
      int maxBytes,
      Reader<T> reader) {
    CompletableFuture<T> reply = new CompletableFuture<>();
    FrameHandler onFrame =
        (bytes, whole) -> {
          T read = reader.read(bytes, whole);
          if (read != null) {
            reply.complete(read);
          }
        };
    open(
        connection,
        protocol,
        reply,
        stream -> {
          read(stream, maxBytes, onFrame, () -> api.call(Libp2p.CLOSE, stream));
          write(stream, messages);
        });
    return reply;
  }

  /** Sends messages that have no reply. Gives true for an orderly end, and false for a reset. */
  public CompletableFuture<Boolean> tell(
      PeerConnection connection, String protocol, List<byte[]> messages) {
    CompletableFuture<Boolean> orderly = new CompletableFuture<>();
    open(
        connection,
        protocol,
        orderly,
        stream -> {
          AtomicBoolean ended = new AtomicBoolean();
          read(stream, KEPT_BYTES, (unexpected, whole) -> {}, () -> ended.set(true));
          Futures.whenDone(api.call(Libp2p.CLOSED, stream), () -> orderly.complete(ended.get()));
          write(stream, messages);
          ends.closeWrite(stream);
        });
    return orderly;
  }

  /** A stream that stays open until the peer ends it or {@code ended} is cancelled. */
  final class Held {
    final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile @Nullable Object stream;

    /** Does nothing unless the stream is open. */
    void sendEmptyMessage() {
      Object open = stream;
      if (open != null && !ended.isDone()) {
        write(open, List.of(new byte[0]));
      }
    }
  }

  Held hold(PeerConnection connection, String protocol) {
    Held held = new Held();
    open(
        connection,
        protocol,
        held.ended,
        stream -> {
          read(stream, KEPT_BYTES, (unexpected, whole) -> {}, () -> held.ended.complete(null));
          held.stream = stream;
        });
    return held;
  }

  /** What a server does with one request. A {@link MalformedException} resets the stream. */
  public interface Responder {
    /** Returns the replies, which may be none. */
    List<byte[]> answer(Object stream, byte[] request);
  }

  /** Answers the protocol on the host, and returns the action that stops it. */
  public Runnable serve(String protocol, Responder responder) {
    return host.addProtocol(binding(protocol, stream -> answerAll(stream, responder)));
  }

  private void answerAll(Object stream, Responder responder) {
    read(
        stream,
        MAX_REQUEST_BYTES,
        (request, whole) -> {
          ends.resetWhenIdle(stream);
          write(stream, responder.answer(stream, request));
        },
        () -> ends.closeWrite(stream));
    ends.resetWhenIdle(stream);
  }

  /** Opens a stream, and resets it once the result has ended, however it ends. */
  private void open(
      PeerConnection connection,
      String protocol,
      CompletableFuture<?> result,
      Consumer<Object> onNegotiated) {
    AtomicBoolean negotiated = new AtomicBoolean();
    Object binding =
        binding(
            protocol,
            stream -> {
              negotiated.set(true);
              onNegotiated.accept(stream);
              Futures.whenDone(
                  api.call(Libp2p.CLOSED, stream),
                  () -> ends.onLoopOf(stream, () -> fail(result, "the stream has closed")));
            });
    Object muxer = api.call(Libp2p.CONNECTION_MUXER, connection.libp2p());
    Object promise = api.call(Libp2p.CREATE_STREAM, muxer, binding);
    Futures.whenDone(
        api.call(Libp2p.PROMISED_CONTROLLER, promise),
        () -> {
          if (!negotiated.get()) {
            fail(result, "the peer takes no stream of " + protocol);
          }
        });
    Futures.whenDone(
        api.call(Libp2p.PROMISED_STREAM, promise),
        (stream, failure) -> {
          if (failure == null) {
            connection.inUseBy(stream);
            Futures.whenDone(result, () -> ends.reset(stream));
          } else {
            result.completeExceptionally(failure);
          }
        });
  }

  private static void fail(CompletableFuture<?> result, String cause) {
    if (!result.isDone()) {
      result.completeExceptionally(new IOException(cause));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The host gets it.
  private Object binding(String protocol, Consumer<Object> onNegotiated) {
    Object descriptor = api.call(Libp2p.DESCRIPTOR_OF, protocol);
    return api.implement(
        Libp2p.BINDING,
        Map.of(
            Libp2p.BINDING_DESCRIPTOR,
            arguments -> descriptor,
            Libp2p.BINDING_INIT,
            arguments -> {
              guard.run("opening a stream", () -> onNegotiated.accept(arguments[0]));
              return CompletableFuture.completedFuture(arguments[0]);
            }));
  }

  /** Takes a message, or the start of one that is longer than what is kept. */
  private interface FrameHandler {
    void accept(byte[] bytes, boolean whole);
  }

  private void read(Object stream, int maxBytes, FrameHandler onMessage, Runnable onEnd) {
    Framing framing = Framing.frugal(maxBytes, KEPT_BYTES);
    Consumer<Object> onBuffer =
        buffer -> {
          try {
            ByteBuffer in = ByteBuffer.wrap(api.call(Netty.BUFFER_BYTES, buffer));
            for (byte[] frame = framing.next(in); frame != null; frame = framing.next(in)) {
              onMessage.accept(frame, !framing.lastWasCut());
            }
          } catch (MalformedException e) {
            api.call(Libp2p.CLOSE, stream);
          } finally {
            api.call(Netty.RELEASE, buffer);
          }
        };
    ends.listen(stream, onBuffer, onEnd);
  }

  // The negotiation's encoders would garble a message. They are gone by the loop's next task.
  private void write(Object stream, List<byte[]> messages) {
    if (!messages.isEmpty()) {
      ByteBuffer[] bytes = {ByteBuffer.wrap(Framing.join(messages))};
      ends.onLoopOf(
          stream, () -> api.call(Libp2p.STREAM_WRITE, stream, api.call(Netty.WRAP, bytes)));
    }
  }
}
