package io.startrail.hooks.nabu.bitswap;

import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The streams on which one connection's messages arrive. Used on its event loop only. A Nabu peer
 * opens a stream for each message and never closes it, so beyond a bound the oldest are reset.
 */
final class InboundStreams {
  private static final int MAX_STREAMS = 32;

  /** A reset would discard what the peer has not yet read of Nabu's reply. */
  private static final long REPLY_TIME = TimeUnit.MINUTES.toNanos(2);

  private final HostApi api;

  /** A Nabu peer's streams, oldest first, each with the time from which it may be reset. */
  private final Map<Object, Long> leftOpen = new LinkedHashMap<>();

  private @Nullable Object replyStream;
  private long repliedAt = System.nanoTime();
  private boolean peerSpeaksBitswap;

  InboundStreams(HostApi api) {
    this.api = api;
  }

  /** A message has come, on any stream. */
  void onMessage() {
    peerSpeaksBitswap = true;
  }

  boolean peerSpeaksBitswap() {
    return peerSpeaksBitswap;
  }

  /** A stream of the peer's on which it reads replies, as only Nabu does. */
  @Nullable Object replyStream() {
    return replyStream;
  }

  /** A Nabu peer has sent wants on this stream, and the host may be about to answer some there. */
  void onNabuWants(Object stream, boolean hostAnswers) {
    replyStream = stream;
    long now = System.nanoTime();
    Long earlier = leftOpen.remove(stream);
    if (earlier == null) {
      Futures.whenDone(api.call(Libp2p.CLOSED, stream), () -> leftOpen.remove(stream));
    }
    resetSurplus(now);
    leftOpen.put(stream, hostAnswers ? now + REPLY_TIME : earlier == null ? now : earlier);
  }

  private void resetSurplus(long now) {
    leftOpen.entrySet().stream()
        .limit(Math.max(0, leftOpen.size() - MAX_STREAMS + 1))
        .filter(stream -> now - stream.getValue() >= 0)
        .map(Map.Entry::getKey)
        .toList()
        .forEach(stream -> api.call(Libp2p.CLOSE, stream));
  }

  /** When the peer last wrote on a stream that this side opened. */
  long repliedAt() {
    return repliedAt;
  }

  void onReply() {
    repliedAt = System.nanoTime();
  }
}
