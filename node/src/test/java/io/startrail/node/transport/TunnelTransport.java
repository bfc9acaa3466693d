package io.startrail.node.transport;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Transport;
import io.startrail.node.transport.upgrade.Upgrader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A transport whose connections run inside streams of another swarm, the carrier. As with a relay,
 * a stream starts with one message, and then carries the raw bytes of an upgraded connection.
 */
final class TunnelTransport implements Transport {
  private static final Protocol TUNNEL = Protocol.prefixed("/tunnel", 0);
  private static final String SUFFIX = "/p2p-circuit";

  private final Loop loop;
  private final Upgrader upgrader;
  private final Swarm carrier;
  private final List<StreamChannel> channels = new ArrayList<>();

  TunnelTransport(Loop loop, Upgrader upgrader, Swarm carrier) {
    this.loop = loop;
    this.upgrader = upgrader;
    this.carrier = carrier;
  }

  /** The address of whoever is behind this carrier. */
  static Multiaddr through(PeerId carrier) {
    return Multiaddr.parse("/p2p/" + carrier + SUFFIX);
  }

  @Override
  public String name() {
    return "tunnel";
  }

  @Override
  public boolean handles(Multiaddr address) {
    return address.toString().endsWith(SUFFIX);
  }

  @Override
  public CompletableFuture<Connection> dial(PeerId peer, Multiaddr address) {
    PeerId farEnd =
        carrier.peers().stream().filter(id -> through(id).equals(address)).findAny().orElseThrow();
    try {
      MessageStream stream = carrier.open(farEnd, TUNNEL, (unused, message) -> {});
      stream.post(new byte[0]);
      return upgrader.outbound(channelOver(stream), new Endpoint(address, null), peer);
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public Endpoint listen(Multiaddr address, Acceptor acceptor) {
    carrier.serve(TUNNEL, (stream, hello) -> accept(stream, acceptor));
    return new Endpoint(address, null);
  }

  private void accept(MessageStream stream, Acceptor acceptor) {
    Endpoint remote = new Endpoint(through(stream.peer()), null);
    acceptor.onIncoming(remote);
    Futures.when(upgrader.inbound(channelOver(stream), remote), acceptor::onConnection, e -> {});
  }

  private StreamChannel channelOver(MessageStream stream) {
    StreamChannel channel = new StreamChannel(stream);
    channels.add(channel);
    // On the loop's own thread, registering ends before it returns.
    loop.thread().register(channel).syncUninterruptibly();
    return channel;
  }

  @Override
  public void close(boolean abruptly) {
    channels.forEach(Channels::close);
  }
}
