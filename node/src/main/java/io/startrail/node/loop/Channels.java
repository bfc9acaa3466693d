package io.startrail.node.loop;

import io.netty.channel.Channel;

/** Closes Netty channels for callers that do not wait for the outcome. */
public final class Channels {
  private Channels() {}

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if closing fails.
  public static void close(Channel channel) {
    channel.close();
  }
}
