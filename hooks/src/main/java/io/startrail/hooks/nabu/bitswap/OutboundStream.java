package io.startrail.hooks.nabu.bitswap;

import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.util.concurrent.Future;

/** A Bitswap stream that the agent writes on: its own, or one borrowed from the peer. */
final class OutboundStream {
  private final HostApi api;
  private final Object stream;
  private final Object channel;
  private final boolean borrowed;
  private long bookedBytes;
  private long usedAt = System.nanoTime();

  OutboundStream(HostApi api, Object stream, boolean borrowed) {
    this.api = api;
    this.stream = stream;
    this.channel = api.call(Libp2p.NETTY_CHANNEL, stream);
    this.borrowed = borrowed;
  }

  boolean isBorrowed() {
    return borrowed;
  }

  boolean isOpen() {
    return api.call(Netty.CHANNEL_IS_OPEN, channel);
  }

  boolean hasRoomFor(int bytes) {
    return bookedBytes == 0 || bookedBytes + bytes <= StreamQuota.PLAIN_STREAM_BYTES;
  }

  /** Counts a message against the quota that a plain Nabu peer sets on this stream. */
  void book(int bytes) {
    bookedBytes += bytes;
  }

  long usedAt() {
    return usedAt;
  }

  void touch() {
    usedAt = System.nanoTime();
  }

  /** Writes below Nabu's encoders, which would parse and copy the bytes again. */
  Future<?> write(Object buffer) throws IOException {
    Object first = api.call(Netty.PIPELINE_FIRST, api.call(Netty.CHANNEL_PIPELINE, channel));
    if (first == null || !isOpen()) {
      throw new IOException("the stream has closed");
    }
    return api.call(Netty.WRITE, first, buffer);
  }

  /** Resets the stream, unless it is the peer's. The peer may lose what it has not read. */
  void close() {
    if (!borrowed) {
      api.call(Libp2p.CLOSE, stream);
    }
  }
}
