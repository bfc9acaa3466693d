package io.startrail.node.secure;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageCodec;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the Noise handshake on a channel, and then encrypts each write, in as few records as it
 * fits.
 */
public final class NoiseCodec extends ByteToMessageCodec<ByteBuf> {
  public static final String PROTOCOL = "/noise";

  private static final int MAX_PLAIN_BYTES = 0xffff - CipherState.TAG_BYTES;
  private static final byte[] NO_DATA = {};

  private final NoiseHandshake handshake;
  private final @Nullable PeerId dialed;
  private final Consumer<Credentials.Remote> onSecured;
  private boolean answered;
  private NoiseHandshake.@Nullable Ciphers ciphers;

  /**
   * Starts as soon as it is added to a pipeline.
   *
   * @param dialed the peer that must be at the other end, or null on the accepting side
   */
  public NoiseCodec(
      Credentials credentials, @Nullable PeerId dialed, Consumer<Credentials.Remote> onSecured) {
    this.handshake = new NoiseHandshake(credentials);
    this.dialed = dialed;
    this.onSecured = onSecured;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) throws Exception {
    super.handlerAdded(context);
    if (dialed != null) {
      send(context, handshake.writeFirst());
    }
  }

  @Override
  protected void encode(ChannelHandlerContext context, ByteBuf plain, ByteBuf out) {
    while (plain.isReadable()) {
      byte[] piece = new byte[Math.min(plain.readableBytes(), MAX_PLAIN_BYTES)];
      plain.readBytes(piece);
      byte[] sealed = requireNonNull(ciphers).sending().encrypt(NO_DATA, piece);
      out.ensureWritable(Short.BYTES + sealed.length).writeShort(sealed.length).writeBytes(sealed);
    }
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (!context.channel().isActive()) {
      in.skipBytes(in.readableBytes());
      return;
    }
    if (in.readableBytes() < Short.BYTES
        || in.readableBytes() < Short.BYTES + in.getUnsignedShort(in.readerIndex())) {
      return;
    }
    byte[] message = new byte[in.readUnsignedShort()];
    in.readBytes(message);
    if (ciphers != null) {
      out.add(Unpooled.wrappedBuffer(ciphers.receiving().decrypt(NO_DATA, message)));
    } else if (dialed != null) {
      Credentials.Remote remote = handshake.readSecond(message);
      if (!remote.id().equals(dialed)) {
        throw new MalformedException("the peer there is " + remote.id());
      }
      send(context, handshake.writeIdentity());
      finish(remote);
    } else if (answered) {
      finish(handshake.readIdentity(message));
    } else {
      handshake.readFirst(message);
      answered = true;
      send(context, handshake.writeSecond());
    }
  }

  private void finish(Credentials.Remote remote) {
    ciphers = handshake.split(dialed != null);
    onSecured.accept(remote);
  }

  private static void send(ChannelHandlerContext context, byte[] message) {
    context
        .writeAndFlush(context.alloc().buffer().writeShort(message.length).writeBytes(message))
        .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }
}
