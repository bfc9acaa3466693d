package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Message;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Netty;
import io.startrail.hooks.weave.HostApi;

/**
 * Nabu lets a peer's stream carry 2 MiB in its whole life, which is also its only bound on one
 * message. Refilling that quota after each message makes it a bound per message and nothing else.
 */
final class StreamQuota {
  /** What a plain Nabu peer accepts on a stream that we open. */
  static final int PLAIN_STREAM_BYTES = 2 << 20;

  /** The muxer's frame that ends one message may begin the next, and is counted whole. */
  private static final int FRAME_BYTES = 1 << 20;

  private final HostApi api;
  private final Class<?> handlerClass;
  private final Long bytes;

  StreamQuota(HostApi api, Object engine) {
    this.api = api;
    handlerClass = api.classOf(Libp2p.QUOTA);
    bytes =
        (long) Math.max(Message.MAX_BYTES, api.call(Nabu.ENGINE_MAX_MESSAGE, engine)) + FRAME_BYTES;
  }

  /** Leaves alone the streams that Nabu opened for itself, which have no quota. */
  void refill(Object stream) {
    Object handler = api.call(Netty.PIPELINE_GET, pipelineOf(stream), handlerClass);
    if (handler != null) {
      api.call(Libp2p.SET_QUOTA, handler, bytes);
    }
  }

  /** Gives a stream that the agent opened the same bound, as Nabu puts none on it. */
  void impose(Object stream) {
    api.call(
        Netty.PIPELINE_ADD_FIRST,
        pipelineOf(stream),
        "startrail-quota",
        api.call(Libp2p.QUOTA_OF, bytes));
  }

  private Object pipelineOf(Object stream) {
    return api.call(Netty.CHANNEL_PIPELINE, api.call(Libp2p.NETTY_CHANNEL, stream));
  }
}
