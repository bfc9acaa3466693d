package io.startrail.hooks.nabu.bitswap;

import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the stream for each of a connection's messages. It is one that we open, since only Nabu
 * reads its own. It is reused until a plain Nabu would refuse more or Helia would drop it as idle,
 * and closed much later: closing is a reset, and Nabu's replies come back on it.
 */
final class Outlets {
  private static final long IDLE = TimeUnit.SECONDS.toNanos(4);
  private static final long LINGER = TimeUnit.SECONDS.toNanos(20);
  private static final long MAX_LINGER = TimeUnit.MINUTES.toNanos(2);
  private static final long REFUSAL = TimeUnit.SECONDS.toNanos(5);
  private static final int MAX_STREAMS = 16;

  private final HostApi api;
  private final Inlets inlets;
  private final Object connection;
  private final Object protocol;
  private final Quota quota;
  private final Runnable onOpened;

  /** Oldest first. Only the last is written on. */
  private final Deque<Outlet> streams = new ArrayDeque<>();

  private @Nullable CompletableFuture<Outlet> opening;
  private long refusedUntil = System.nanoTime();
  private volatile boolean everRefused;

  Outlets(
      HostApi api,
      Object connection,
      Inlets inlets,
      Object protocol,
      Quota quota,
      Runnable onOpened) {
    this.api = api;
    this.connection = connection;
    this.inlets = inlets;
    this.protocol = protocol;
    this.quota = quota;
    this.onOpened = onOpened;
  }

  /** Null while a stream is being opened. */
  @Nullable Outlet choose(int bytes) throws IOException {
    // The largest blocks overrun a plain Nabu's quota alone, but its own streams have none.
    Object theirs = bytes > Quota.PLAIN_STREAM_BYTES ? inlets.returnStream() : null;
    if (theirs != null) {
      Outlet borrowed = new Outlet(api, theirs, true);
      if (borrowed.isOpen()) {
        return borrowed;
      }
    }
    long now = System.nanoTime();
    Outlet fresh = collectOpened(now);
    if (fresh != null) {
      return fresh;
    }
    Outlet last = streams.peekLast();
    if (last != null && last.isOpen() && last.hasRoomFor(bytes) && now - last.usedAt() < IDLE) {
      return last;
    }
    if (now - refusedUntil < 0) {
      throw new IOException("the peer takes no Bitswap stream");
    }
    if (opening == null) {
      open();
    }
    return null;
  }

  /** Closes the streams that have gone quiet, and says whether any are left. */
  boolean sweep() {
    long now = System.nanoTime();
    collectOpened(now);
    boolean replying = now - inlets.repliedAt() < LINGER;
    streams.removeIf(
        stream -> {
          if (now - stream.usedAt() > (replying ? MAX_LINGER : LINGER)) {
            stream.close();
          }
          return !stream.isOpen();
        });
    return !streams.isEmpty();
  }

  // By the event loop's next task the host has written its proposal of the protocol. The quota
  // goes first in the pipeline, so a message passes none of the negotiation's encoders.
  private void open() {
    Object muxer = api.call(Libp2p.CONNECTION_MUXER, connection);
    Object promise = api.call(Libp2p.CREATE_STREAM, muxer, protocol);
    CompletableFuture<?> agreed = api.call(Libp2p.PROMISED_CONTROLLER, promise);
    Futures.whenDone(agreed, () -> everRefused |= agreed.isCompletedExceptionally());
    opening =
        api.call(Libp2p.PROMISED_STREAM, promise)
            .thenCombineAsync(
                mayWriteBeforeAgreement() ? CompletableFuture.completedFuture(true) : agreed,
                (stream, unused) -> {
                  quota.impose(stream);
                  return new Outlet(api, stream, false);
                },
                api.call(Netty.CHANNEL_LOOP, api.call(Libp2p.NETTY_CHANNEL, connection)));
    Futures.whenDone(opening, onOpened);
  }

  /**
   * Saves a round trip, but the message is lost if the peer refuses the stream. On QUIC the host
   * starts a stream in another way, and the proposal is not known to go first.
   */
  private boolean mayWriteBeforeAgreement() {
    return inlets.peerSpeaksBitswap()
        && !everRefused
        && !api.call(Libp2p.CONNECTION_ADDRESS, connection).toString().contains("/quic");
  }

  private @Nullable Outlet collectOpened(long now) {
    CompletableFuture<Outlet> attempt = opening;
    if (attempt == null || !attempt.isDone()) {
      return null;
    }
    opening = null;
    if (attempt.isCompletedExceptionally() || !attempt.join().isOpen()) {
      refusedUntil = now + REFUSAL;
      return null;
    }
    if (streams.size() == MAX_STREAMS) {
      streams.remove().close();
    }
    streams.add(attempt.join());
    return streams.getLast();
  }
}
