package io.startrail.hooks.nabu.bitswap;

import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the stream for each message that the agent sends on one connection.
 *
 * <p>The agent opens that stream itself, because Kubo and Helia never read the streams that they
 * open. It is reused until a plain Nabu's quota would be spent, or Helia would drop it as idle. It
 * is closed only much later, since closing resets it and a Nabu peer sends its replies on it.
 */
final class OutboundStreams {
  /** A stream that has been quiet for this long is not written on again. */
  private static final long IDLE = TimeUnit.SECONDS.toNanos(4);

  /**
   * A quiet stream is closed after this, or after the longer time if the peer is still replying.
   */
  private static final long LINGER = TimeUnit.SECONDS.toNanos(20);

  private static final long MAX_LINGER = TimeUnit.MINUTES.toNanos(2);

  /** No stream is opened for this long after the peer has refused one. */
  private static final long BACK_OFF = TimeUnit.SECONDS.toNanos(5);

  private static final int MAX_STREAMS = 16;

  private final HostApi api;
  private final InboundStreams inbound;
  private final PeerConnection connection;
  private final Object protocol;
  private final StreamQuota quota;
  private final Runnable onOpened;

  /** Oldest first. Only the last is written on. */
  private final Deque<OutboundStream> streams = new ArrayDeque<>();

  private @Nullable CompletableFuture<OutboundStream> opening;
  private long refusedUntil = System.nanoTime();
  private volatile boolean everRefused;

  OutboundStreams(
      HostApi api,
      PeerConnection connection,
      InboundStreams inbound,
      Object protocol,
      StreamQuota quota,
      Runnable onOpened) {
    this.api = api;
    this.connection = connection;
    this.inbound = inbound;
    this.protocol = protocol;
    this.quota = quota;
    this.onOpened = onOpened;
  }

  /** Null while a stream is being opened. */
  @Nullable OutboundStream choose(int bytes) throws IOException {
    // One of the largest blocks exceeds a plain Nabu's quota. A stream that it opened has none.
    Object theirs = bytes > StreamQuota.PLAIN_STREAM_BYTES ? inbound.replyStream() : null;
    if (theirs != null) {
      OutboundStream borrowed = new OutboundStream(api, theirs, true);
      if (borrowed.isOpen()) {
        return borrowed;
      }
    }
    long now = System.nanoTime();
    OutboundStream fresh = collectOpened(now);
    if (fresh != null) {
      return fresh;
    }
    OutboundStream last = streams.peekLast();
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
    boolean replying = now - inbound.repliedAt() < LINGER;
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
    Object muxer = api.call(Libp2p.CONNECTION_MUXER, connection.libp2p());
    Object promise = api.call(Libp2p.CREATE_STREAM, muxer, protocol);
    CompletableFuture<?> agreed = api.call(Libp2p.PROMISED_CONTROLLER, promise);
    Futures.whenDone(agreed, () -> everRefused |= agreed.isCompletedExceptionally());
    opening =
        api.call(Libp2p.PROMISED_STREAM, promise)
            .thenCombineAsync(
                mayWriteBeforeAgreement() ? CompletableFuture.completedFuture(true) : agreed,
                (stream, unused) -> {
                  connection.inUseBy(stream);
                  quota.impose(stream);
                  return new OutboundStream(api, stream, false);
                },
                api.call(Netty.CHANNEL_LOOP, api.call(Libp2p.NETTY_CHANNEL, connection.libp2p())));
    Futures.whenDone(opening, onOpened);
  }

  /**
   * Saves a round trip, but the message is lost if the peer refuses the stream. On QUIC the host
   * starts a stream in another way, and the proposal is not known to go first.
   */
  private boolean mayWriteBeforeAgreement() {
    return inbound.peerSpeaksBitswap() && !everRefused && !connection.isQuic();
  }

  private @Nullable OutboundStream collectOpened(long now) {
    CompletableFuture<OutboundStream> attempt = opening;
    if (attempt == null || !attempt.isDone()) {
      return null;
    }
    opening = null;
    if (attempt.isCompletedExceptionally() || !attempt.join().isOpen()) {
      refusedUntil = now + BACK_OFF;
      return null;
    }
    if (streams.size() == MAX_STREAMS) {
      streams.remove().close();
    }
    streams.add(attempt.join());
    return streams.getLast();
  }
}
