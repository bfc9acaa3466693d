package io.startrail.node.wire;

import io.netty.buffer.ByteBuf;
import io.startrail.wire.Framing;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Feeds Netty's buffers to a {@link Framing}, which knows nothing of Netty. */
public final class NettyFrames {
  private NettyFrames() {}

  /** Does what {@link Framing#next} does, and moves the buffer's reader index past what it took. */
  public static byte @Nullable [] next(Framing framing, ByteBuf in) {
    ByteBuffer view = in.nioBuffer();
    byte[] frame = framing.next(view);
    in.skipBytes(in.readableBytes() - view.remaining());
    return frame;
  }
}
