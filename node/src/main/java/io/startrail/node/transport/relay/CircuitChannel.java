package io.startrail.node.transport.relay;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.AbstractChannel;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelMetadata;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelConfig;
import io.netty.channel.EventLoop;
import io.netty.channel.local.LocalAddress;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.MessageStream;
import io.startrail.node.transport.api.Stream;
import java.net.SocketAddress;

/**
 * A circuit's raw bytes as a Netty channel, which is what the upgrade takes. It closes after {@link
 * #MAX_BYTES}, which also bounds what a peer that does not read can leave queued.
 */
final class CircuitChannel extends AbstractChannel {
  /** Both ways together. A handshake, identify and a hole punch take a few thousand. */
  private static final int MAX_BYTES = 128 << 10;

  private static final ChannelMetadata METADATA = new ChannelMetadata(false);

  private final ChannelConfig config = new DefaultChannelConfig(this);
  private final Stream stream;
  private boolean open = true;
  private long carried;

  private CircuitChannel(MessageStream messages) {
    super(null);
    stream = messages.switchToRawBytes(this::onData);
  }

  /** Call it on the event loop, where the channel is ready for use when this returns. */
  static Channel over(MessageStream messages, Loop loop) {
    CircuitChannel channel = new CircuitChannel(messages);
    loop.thread()
        .register(channel)
        .addListener(registered -> Futures.after(messages.ended(), () -> Channels.close(channel)));
    return channel;
  }

  private void onData(ByteBuf data) {
    if (mayCarry(data)) {
      pipeline().fireChannelRead(Unpooled.copiedBuffer(data)).fireChannelReadComplete();
    }
  }

  @Override
  protected void doWrite(ChannelOutboundBuffer queue) {
    while (queue.current() instanceof ByteBuf bytes && mayCarry(bytes)) {
      Futures.when(stream.write(bytes.retainedSlice()), sent -> {}, e -> Channels.close(this));
      queue.remove();
    }
  }

  private boolean mayCarry(ByteBuf bytes) {
    carried += bytes.readableBytes();
    if (carried > MAX_BYTES) {
      stream.reset("the circuit has carried too much");
      Channels.close(this);
    }
    return open && carried <= MAX_BYTES;
  }

  @Override
  protected void doClose() {
    open = false;
    stream.close();
  }

  @Override
  protected void doDisconnect() {
    doClose();
  }

  @Override
  protected void doBeginRead() {}

  @Override
  protected void doBind(SocketAddress local) {
    throw new UnsupportedOperationException("a stream has no address to bind");
  }

  @Override
  protected AbstractUnsafe newUnsafe() {
    return new AbstractUnsafe() {
      @Override
      public void connect(SocketAddress remote, SocketAddress local, ChannelPromise promise) {
        promise.setFailure(new UnsupportedOperationException("a stream is connected already"));
      }
    };
  }

  @Override
  protected boolean isCompatible(EventLoop loop) {
    return true;
  }

  @Override
  protected SocketAddress localAddress0() {
    return LocalAddress.ANY;
  }

  @Override
  protected SocketAddress remoteAddress0() {
    return LocalAddress.ANY;
  }

  @Override
  public ChannelConfig config() {
    return config;
  }

  @Override
  public ChannelMetadata metadata() {
    return METADATA;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public boolean isActive() {
    return open;
  }
}
