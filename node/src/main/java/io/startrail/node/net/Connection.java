package io.startrail.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import io.startrail.node.wire.Framing;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A yamux session: its streams, and the frames that arrive for them. */
final class Connection extends SimpleChannelInboundHandler<ByteBuf> {
  static final int MAX_STREAMS_EACH_WAY = 256;

  /** Long before any node's clock starts, and safe to subtract. */
  private static final long NEVER = Long.MIN_VALUE / 2;

  private static final Duration LINGER = Duration.ofSeconds(30);
  private static final int WINDOW_GRANT = Stream.RECEIVE_WINDOW - Yamux.INITIAL_WINDOW;

  private final Loop loop;
  private final Channel channel;
  private final PeerId peer;
  private final boolean dialed;
  private final Protocol.Offer services;
  private final StreamMemory memory;
  private final FrameScheduler scheduler;
  private final Map<Integer, Stream> streams = new HashMap<>();
  private final Framing headers = Framing.fixed(Yamux.HEADER_BYTES);
  private @Nullable Yamux current;
  private int payloadLeft;
  private int nextId;
  private int inboundStreams;
  private long lastActive;
  private long lastBlocks = NEVER;
  private long lastWants = NEVER;

  Connection(
      Loop loop,
      Channel channel,
      PeerId peer,
      boolean dialed,
      Protocol.Offer services,
      StreamMemory memory) {
    this.loop = loop;
    this.channel = channel;
    this.peer = peer;
    this.dialed = dialed;
    this.services = services;
    this.memory = memory;
    this.scheduler = new FrameScheduler(loop, channel);
    this.nextId = dialed ? 1 : 2;
    this.lastActive = loop.now();
  }

  PeerId peer() {
    return peer;
  }

  Channel channel() {
    return channel;
  }

  boolean wasDialed() {
    return dialed;
  }

  long lastActive() {
    return lastActive;
  }

  boolean movedBlocksWithin(Duration span) {
    return !loop.elapsed(lastBlocks, span);
  }

  boolean broughtWantsWithin(Duration span) {
    return !loop.elapsed(lastWants, span);
  }

  void noteWants() {
    lastWants = loop.now();
  }

  int streamCount() {
    return streams.size();
  }

  Stream open(Protocol.Service service) throws IOException {
    if (streams.size() - inboundStreams >= MAX_STREAMS_EACH_WAY) {
      resetIdlest(false);
    }
    if (nextId < 0) {
      Sockets.close(channel);
    }
    if (!channel.isActive()) {
      throw new IOException("the connection to " + peer + " has closed");
    }
    Stream stream = add(nextId, false);
    nextId += 2;
    stream.propose(service);
    return stream;
  }

  private Stream add(int id, boolean inbound) {
    Stream stream = new Stream(this, id, inbound);
    streams.put(id, stream);
    inboundStreams += inbound ? 1 : 0;
    touch(stream);
    signal(new Yamux(Yamux.WINDOW_UPDATE, inbound ? Yamux.ACK : Yamux.SYN, id, WINDOW_GRANT));
    return stream;
  }

  // Refusing the new stream would lock out peers that never close theirs, as Nabu does not.
  private void resetIdlest(boolean inbound) {
    streams.values().stream()
        .filter(stream -> stream.isInbound() == inbound)
        .min(Comparator.comparingLong(stream -> stream.lastActive))
        .ifPresent(stream -> stream.reset("the connection has too many streams"));
  }

  /**
   * Resets the streams that we are done with and the peer has left open and silent, and those of
   * protocols that it is no longer offered.
   */
  void sweep() {
    for (Stream stream : List.copyOf(streams.values())) {
      if (stream.awaitsOnlyThePeer() && loop.elapsed(stream.lastActive, LINGER)) {
        stream.reset("the peer left the stream open");
      } else if (stream.isWithdrawn()) {
        stream.reset("the protocol is no longer served");
      }
    }
  }

  void signal(Yamux header) {
    scheduler.signal(header);
  }

  void wake(Stream stream) {
    touch(stream);
    scheduler.wake(stream);
  }

  void forget(Stream stream) {
    scheduler.forget(stream);
    memory.update(stream, 0);
    if (streams.remove(stream.id, stream) && stream.isInbound()) {
      inboundStreams--;
    }
  }

  void touch(Stream stream) {
    lastActive = loop.now();
    stream.lastActive = lastActive;
    if (stream.carriesBlocks()) {
      lastBlocks = lastActive;
    }
    memory.update(stream, stream.heldBytes());
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf in) {
    while (in.isReadable() && channel.isActive() && !loop.isStopped()) {
      if (current == null) {
        byte[] header = headers.next(in);
        if (header == null) {
          return;
        }
        current = Yamux.read(Unpooled.wrappedBuffer(header));
        begin(current);
      }
      Yamux frame = current;
      if (payloadLeft > 0) {
        int count = Math.min(payloadLeft, in.readableBytes());
        payloadLeft -= count;
        deliver(frame, in.readSlice(count));
      }
      if (payloadLeft == 0) {
        current = null;
        end(frame);
      }
    }
  }

  private void begin(Yamux frame) {
    if (frame.type() == Yamux.GO_AWAY) {
      Sockets.close(channel);
    } else if (frame.type() == Yamux.PING) {
      if (frame.has(Yamux.SYN)) {
        signal(new Yamux(Yamux.PING, Yamux.ACK, 0, frame.length()));
      }
    } else if (frame.has(Yamux.SYN)) {
      accept(frame.streamId());
    }
    if (frame.type() == Yamux.DATA) {
      if (frame.length() > Stream.RECEIVE_WINDOW) {
        throw new MalformedException("a yamux frame overruns the receive window");
      }
      payloadLeft = (int) frame.length();
    }
  }

  private void accept(int id) {
    if (id == 0 || (id & 1) == (nextId & 1) || streams.containsKey(id)) {
      throw new MalformedException("the peer may not open yamux stream " + id);
    }
    if (inboundStreams >= MAX_STREAMS_EACH_WAY) {
      resetIdlest(true);
    }
    add(id, true).answer(services);
  }

  private void deliver(Yamux frame, ByteBuf data) {
    Stream stream = streams.get(frame.streamId());
    if (stream == null) {
      return;
    }
    stream.onData(data);
    touch(stream);
    memory.enforceLimit();
  }

  private void end(Yamux frame) {
    Stream stream = streams.get(frame.streamId());
    if (stream == null || frame.type() > Yamux.WINDOW_UPDATE) {
      return;
    }
    if (frame.has(Yamux.RST)) {
      stream.abort(new IOException("the peer reset the stream"));
      return;
    }
    if (frame.type() == Yamux.WINDOW_UPDATE && frame.length() > 0) {
      stream.onWindow(frame.length());
    }
    if (frame.has(Yamux.FIN)) {
      stream.onFin();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (!streams.isEmpty()) {
      IOException cause = new IOException("the connection to " + peer + " has closed");
      List.copyOf(streams.values()).forEach(stream -> stream.abort(cause));
    }
  }
}
