package io.startrail.hooks.nabu;

import io.startrail.bitswap.Message;
import io.startrail.hooks.weave.HostApi;

/**
 * Nabu lets a peer's stream carry 2 MiB in its whole life, which is also its only bound on one
 * message. Refilling that quota after each message makes it a bound per message and nothing else.
 */
final class Quota {
  /** What a plain Nabu peer accepts on a stream that we open. */
  static final int PLAIN_STREAM_BYTES = 2 << 20;

  /** The muxer's frame that ends one message may begin the next, and is counted whole. */
  private static final int FRAME_BYTES = 1 << 20;

  private final HostApi api;
  private final Class<?> handlerClass;
  private final Long bytes;

  Quota(HostApi api, Object engine) {
    this.api = api;
    handlerClass = api.classOf(Nabu.QUOTA);
    bytes =
        (long) Math.max(Message.MAX_BYTES, api.call(Nabu.ENGINE_MAX_MESSAGE, engine)) + FRAME_BYTES;
  }

  /** Leaves alone the streams that Nabu opened for itself, which have no quota. */
  void refill(Object stream) {
    Object handler = api.call(Nabu.PIPELINE_GET, pipelineOf(stream), handlerClass);
    if (handler != null) {
      api.call(Nabu.SET_QUOTA, handler, bytes);
    }
  }

  void impose(Object stream) {
    api.call(
        Nabu.PIPELINE_ADD_FIRST,
        pipelineOf(stream),
        "startrail-quota",
        api.call(Nabu.QUOTA_OF, bytes));
  }

  private Object pipelineOf(Object stream) {
    return api.call(Nabu.CHANNEL_PIPELINE, api.call(Nabu.NETTY_CHANNEL, stream));
  }
}
