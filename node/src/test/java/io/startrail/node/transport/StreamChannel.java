package io.startrail.node.transport;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.AbstractChannel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelMetadata;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelConfig;
import io.netty.channel.EventLoop;
import io.netty.channel.local.LocalAddress;
import io.startrail.common.Futures;
import io.startrail.node.loop.Channels;
import io.startrail.node.net.MessageStream;
import io.startrail.node.transport.api.Stream;
import java.net.SocketAddress;

/** The raw bytes of a stream as a Netty channel, which is what the upgrade takes. */
final class StreamChannel extends AbstractChannel {
  private static final ChannelMetadata METADATA = new ChannelMetadata(false);

  private final ChannelConfig config = new DefaultChannelConfig(this);
  private final Stream stream;
  private boolean open = true;

  StreamChannel(MessageStream messages) {
    super(null);
    stream = messages.switchToRawBytes(this::onData);
    Futures.after(stream.ended(), () -> Channels.close(this));
  }

  private void onData(ByteBuf data) {
    pipeline().fireChannelRead(Unpooled.copiedBuffer(data)).fireChannelReadComplete();
  }

  @Override
  protected void doWrite(ChannelOutboundBuffer queue) {
    while (queue.current() instanceof ByteBuf bytes) {
      Futures.when(
          stream.write(ByteBufUtil.getBytes(bytes)), sent -> {}, e -> Channels.close(this));
      queue.remove();
    }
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
