package io.startrail.node.transport.yamux;

import static io.startrail.node.transport.yamux.FrameHeader.ACK;
import static io.startrail.node.transport.yamux.FrameHeader.DATA;
import static io.startrail.node.transport.yamux.FrameHeader.FIN;
import static io.startrail.node.transport.yamux.FrameHeader.GO_AWAY;
import static io.startrail.node.transport.yamux.FrameHeader.PING;
import static io.startrail.node.transport.yamux.FrameHeader.RST;
import static io.startrail.node.transport.yamux.FrameHeader.SYN;
import static io.startrail.node.transport.yamux.FrameHeader.WINDOW_UPDATE;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Stream;
import io.startrail.node.wire.NettyFrames;
import io.startrail.wire.Framing;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A yamux session, as a handler in the pipeline of a secured channel. It reads the frames, and
 * passes each payload to its stream piece by piece as it arrives, so it buffers none.
 */
public final class YamuxConnection extends SimpleChannelInboundHandler<ByteBuf>
    implements Connection {
  public static final String PROTOCOL = "/yamux/1.0.0";

  /** Every stream's first frame widens the window from yamux's default to ours. */
  private static final int FIRST_GRANT = YamuxStream.RECEIVE_WINDOW - YamuxStream.INITIAL_WINDOW;

  private final Loop loop;
  private final Channel channel;
  private final PeerId peer;
  private final Endpoint remote;
  private final boolean dialed;
  private final FrameScheduler scheduler;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final Map<Integer, YamuxStream> streams = new HashMap<>();
  private final Framing headers = Framing.fixed(FrameHeader.BYTES);
  private Consumer<Stream> acceptor = stream -> stream.reset("nobody accepts streams");
  private @Nullable FrameHeader current;
  private int payloadLeft;

  /** Odd for the side that dialled, and even for the other. Negative once the IDs have run out. */
  private int nextId;

  public YamuxConnection(Loop loop, Channel channel, PeerId peer, Endpoint remote, boolean dialed) {
    this.loop = loop;
    this.channel = channel;
    this.peer = peer;
    this.remote = remote;
    this.dialed = dialed;
    this.scheduler = new FrameScheduler(loop, channel);
    this.nextId = dialed ? 1 : 2;
    channel.closeFuture().addListener(done -> closed.complete(null));
  }

  @Override
  public PeerId peer() {
    return peer;
  }

  @Override
  public Endpoint remote() {
    return remote;
  }

  @Override
  public boolean wasDialed() {
    return dialed;
  }

  @Override
  public void acceptStreams(Consumer<Stream> acceptor) {
    this.acceptor = acceptor;
  }

  @Override
  public Stream openStream() throws IOException {
    if (nextId < 0) {
      close();
    }
    if (!channel.isActive()) {
      throw hasClosed();
    }
    int id = nextId;
    nextId += 2;
    scheduler.sendControl(new FrameHeader(WINDOW_UPDATE, SYN, id, FIRST_GRANT));
    return add(id);
  }

  private YamuxStream add(int id) {
    YamuxStream stream = new YamuxStream(id, loop, scheduler, () -> streams.remove(id));
    streams.put(id, stream);
    return stream;
  }

  @Override
  public void close() {
    Channels.close(channel);
  }

  @Override
  public CompletableFuture<Void> closed() {
    return closed;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf in) {
    while (in.isReadable() && channel.isActive() && !loop.isStopped()) {
      if (current == null) {
        byte[] header = NettyFrames.next(headers, in);
        if (header == null) {
          return;
        }
        current = FrameHeader.read(Unpooled.wrappedBuffer(header));
        onFrameStart(current);
      }
      FrameHeader frame = current;
      if (payloadLeft > 0) {
        int count = Math.min(payloadLeft, in.readableBytes());
        payloadLeft -= count;
        onPayload(frame, in.readSlice(count));
      }
      if (payloadLeft == 0) {
        current = null;
        onFrameEnd(frame);
      }
    }
  }

  private void onFrameStart(FrameHeader frame) {
    if (frame.type() == GO_AWAY) {
      close();
    } else if (frame.type() == PING) {
      if (frame.has(SYN)) {
        scheduler.sendControl(new FrameHeader(PING, ACK, 0, frame.length()));
      }
    } else if (frame.has(SYN)) {
      accept(frame.streamId());
    }
    if (frame.type() == DATA) {
      if (frame.length() > YamuxStream.RECEIVE_WINDOW) {
        throw new MalformedException("a yamux frame overruns the receive window");
      }
      payloadLeft = (int) frame.length();
    }
  }

  private void accept(int id) {
    if (id == 0 || (id & 1) == (nextId & 1) || streams.containsKey(id)) {
      throw new MalformedException("the peer may not open yamux stream " + id);
    }
    acceptor.accept(add(id));
    if (streams.containsKey(id)) {
      scheduler.sendControl(new FrameHeader(WINDOW_UPDATE, ACK, id, FIRST_GRANT));
    }
  }

  private void onPayload(FrameHeader frame, ByteBuf data) {
    YamuxStream stream = streams.get(frame.streamId());
    if (stream != null) {
      stream.onData(data);
    }
  }

  private void onFrameEnd(FrameHeader frame) {
    YamuxStream stream = streams.get(frame.streamId());
    if (stream == null || frame.type() == PING || frame.type() == GO_AWAY) {
      return;
    }
    if (frame.has(RST)) {
      stream.abort(new IOException("the peer reset the stream"));
      return;
    }
    if (frame.type() == WINDOW_UPDATE && frame.length() > 0) {
      stream.onWindowUpdate(frame.length());
    }
    if (frame.has(FIN)) {
      stream.onFin();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (!streams.isEmpty()) {
      IOException cause = hasClosed();
      List.copyOf(streams.values()).forEach(stream -> stream.abort(cause));
    }
  }

  private IOException hasClosed() {
    return new IOException("the connection to " + peer + " has closed");
  }
}
