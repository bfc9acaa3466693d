package io.startrail.node.transport.quic;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.netty.channel.ChannelInitializer;
import io.netty.handler.codec.quic.QuicChannel;
import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Transport;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** libp2p over QUIC, at addresses such as {@code /ip4/192.0.2.1/udp/4001/quic-v1}. */
public final class QuicTransport implements Transport {
  /** Anybody can start a handshake with one forged packet. */
  private static final int MAX_UNAUTHENTICATED = 256;

  private static final Duration KNOCK_PERIOD = Duration.ofMillis(100);

  private final Loop loop;
  private final Identity identity;
  private final int limit;
  private final Set<Handshake> open = new HashSet<>();

  /** The accepted channels whose handshake has not ended, oldest first. */
  private final Set<Handshake> unauthenticated = new LinkedHashSet<>();

  private @Nullable QuicSockets sockets;

  /** {@code limit} is the most connections that may be open or under way. */
  public QuicTransport(Loop loop, Identity identity, int limit) {
    this.loop = loop;
    this.identity = identity;
    this.limit = limit;
  }

  @Override
  public String name() {
    return "QUIC";
  }

  @Override
  public boolean handles(Multiaddr address) {
    return address.kind() == AddressKind.QUIC;
  }

  /** A node that never meets a QUIC address never loads the library. */
  private QuicSockets sockets() throws IOException {
    if (!QuicLibrary.isLoaded()) {
      throw new IOException(QuicLibrary.MISSING);
    }
    if (sockets == null) {
      sockets = new QuicSockets(loop, new Codecs(identity.tls()));
    }
    return sockets;
  }

  @Override
  public CompletableFuture<Connection> dial(PeerId peer, Multiaddr address) {
    InetSocketAddress target = requireNonNull(address.ipAndPort());
    if (!makeRoom()) {
      return failedFuture(new IOException(limit + " QUIC connections are open"));
    }
    QuicSocket socket;
    try {
      socket = sockets().toward(target);
    } catch (IOException e) {
      return failedFuture(e);
    }
    Handshake handshake = counted(new Handshake(loop, peer));
    socket
        .connect(target, handshake)
        .addListener(
            connecting -> {
              if (!connecting.isSuccess()) {
                handshake.fail("the handshake failed: " + connecting.cause());
              }
            });
    return handshake.result();
  }

  /** QUIC has no simultaneous open, so one end dials, and the other only opens its NAT for that. */
  @Override
  public CompletableFuture<Connection> punch(PeerId peer, Multiaddr address, boolean asClient) {
    if (asClient) {
      return dial(peer, address);
    }
    InetSocketAddress target = requireNonNull(address.ipAndPort());
    CompletableFuture<Connection> untilCancelled = new CompletableFuture<>();
    try {
      keepKnocking(sockets().toward(target), target, untilCancelled);
    } catch (IOException e) {
      untilCancelled.completeExceptionally(e);
    }
    return untilCancelled;
  }

  private void keepKnocking(QuicSocket socket, InetSocketAddress target, CompletableFuture<?> end) {
    if (!end.isDone()) {
      socket.knock(target);
      loop.after(loop.unhurried(KNOCK_PERIOD), () -> keepKnocking(socket, target, end));
    }
  }

  @Override
  public Endpoint listen(Multiaddr address, Acceptor acceptor) throws IOException {
    ChannelInitializer<QuicChannel> initializer =
        new ChannelInitializer<>() {
          @Override
          protected void initChannel(QuicChannel channel) {
            accept(channel, acceptor);
          }
        };
    InetSocketAddress bound = sockets().listen(requireNonNull(address.ipAndPort()), initializer);
    return Endpoint.direct(address.withPort(bound.getPort()));
  }

  private void accept(QuicChannel channel, Acceptor acceptor) {
    boolean fits = makeRoom();
    Handshake handshake = counted(new Handshake(loop, null));
    channel.pipeline().addLast(handshake);
    unauthenticated.add(handshake);
    Futures.after(handshake.result(), () -> unauthenticated.remove(handshake));
    Futures.when(
        handshake.result(),
        connection -> {
          // Only now is the sender's address known not to be forged.
          acceptor.onIncoming(connection.remote());
          acceptor.onConnection(connection);
        },
        failedHandshake -> {});
    if (!fits) {
      handshake.fail("there is no room");
    }
  }

  private Handshake counted(Handshake handshake) {
    open.add(handshake);
    Futures.after(handshake.channelClosed(), () -> open.remove(handshake));
    return handshake;
  }

  /** Handshakes that never end must not lock peers out, so at a limit the oldest is dropped. */
  private boolean makeRoom() {
    boolean isFull = open.size() >= limit || unauthenticated.size() >= MAX_UNAUTHENTICATED;
    if (isFull && !unauthenticated.isEmpty()) {
      unauthenticated.iterator().next().fail("there is no room");
      return !loop.isStopped();
    }
    return !isFull && !loop.isStopped();
  }

  @Override
  public void close(boolean abruptly) {
    if (!abruptly) {
      List.copyOf(open).forEach(Handshake::closeNow);
    }
    if (sockets != null) {
      sockets.closeAll();
    }
  }
}
