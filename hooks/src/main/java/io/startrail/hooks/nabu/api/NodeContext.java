package io.startrail.hooks.nabu.api;

import io.startrail.bitswap.PeerId;
import io.startrail.hooks.weave.Guard;
import io.startrail.hooks.weave.HostApi;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;

/**
 * What every part of the binding needs of one node.
 *
 * @param host the node's libp2p host
 */
public record NodeContext(
    HostApi api, Names names, Guard guard, Workers workers, Object host, PeerId self) {
  public static NodeContext of(HostApi api, Guard guard, Object host) {
    Names names = new Names(api);
    PeerId self = names.peer(api.call(Libp2p.HOST_PEER, host));
    return new NodeContext(api, names, guard, new Workers(guard), host, self);
  }

  /** The event loop of a stream or a connection. */
  public ScheduledExecutorService loopOf(Object channel) {
    return api.call(Netty.CHANNEL_LOOP, api.call(Libp2p.NETTY_CHANNEL, channel));
  }

  /** Runs as a later task of that loop, or never if the node has stopped. */
  public void onLoopOf(Object channel, Runnable action) {
    try {
      loopOf(channel).execute(() -> guard.run("handling a stream", action));
    } catch (RejectedExecutionException e) {
      // Stopping has closed every stream.
    }
  }
}
