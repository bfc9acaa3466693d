package io.startrail.node.transport.tcp;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Lets TCP and WebSockets listen on the same port, so that an operator has one to open. The dialler
 * speaks first in all of them, and its first byte tells which it means.
 */
public final class SharedPorts {
  private static final Duration FIRST_BYTE_TIMEOUT = Duration.ofSeconds(30);

  /** What a dialler starts with. */
  public enum Opening {
    /** The length of multistream-select's header. */
    MULTISTREAM(19),
    HTTP_GET('G'),
    TLS_HANDSHAKE(22);

    private final int firstByte;

    Opening(int firstByte) {
      this.firstByte = firstByte;
    }
  }

  private final Loop loop;
  private final TcpSockets sockets;
  private final Map<InetSocketAddress, Map<Opening, TcpSockets.Handshake>> listeners =
      new HashMap<>();

  public SharedPorts(Loop loop, TcpSockets sockets) {
    this.loop = loop;
    this.sockets = sockets;
  }

  /** Returns the address with the port that was bound. Each port 0 is a port of its own. */
  public InetSocketAddress listen(
      InetSocketAddress address, Opening opening, TcpSockets.Handshake handshake)
      throws IOException {
    InetSocketAddress bound =
        listeners.containsKey(address) ? address : sockets.listen(address, this::accept);
    listeners.computeIfAbsent(bound, first -> new EnumMap<>(Opening.class)).put(opening, handshake);
    return bound;
  }

  private CompletableFuture<Connection> accept(Channel socket) {
    Map<Opening, TcpSockets.Handshake> offered = new EnumMap<>(Opening.class);
    listeners.forEach(
        (listener, handshakes) -> {
          if (BoundPorts.covers(listener, (InetSocketAddress) socket.localAddress())) {
            offered.putAll(handshakes);
          }
        });
    if (offered.size() == 1) {
      return offered.values().iterator().next().start(socket);
    }
    FirstByte reader = new FirstByte(offered);
    socket.pipeline().addLast(reader);
    socket.closeFuture().addListener(closed -> reader.chosen.cancel(false));
    loop.limit(reader.chosen, loop.unhurried(FIRST_BYTE_TIMEOUT), () -> "the first byte");
    Futures.when(reader.chosen, handshake -> {}, failure -> Channels.close(socket));
    return Futures.then(reader.chosen, handshake -> handshake.start(socket));
  }

  private static final class FirstByte extends SimpleChannelInboundHandler<ByteBuf> {
    final CompletableFuture<TcpSockets.Handshake> chosen = new CompletableFuture<>();
    private final Map<Opening, TcpSockets.Handshake> offered;

    FirstByte(Map<Opening, TcpSockets.Handshake> offered) {
      this.offered = offered;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf in) {
      for (Map.Entry<Opening, TcpSockets.Handshake> each : offered.entrySet()) {
        if (each.getKey().firstByte == in.getByte(in.readerIndex())) {
          // This adds the handshake's own handlers, which then get the bytes.
          chosen.complete(each.getValue());
          context.pipeline().remove(this).fireChannelRead(in.retain());
          return;
        }
      }
      chosen.completeExceptionally(new IOException("the peer speaks no known protocol"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      chosen.completeExceptionally(cause);
    }
  }
}
