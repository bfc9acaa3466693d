package io.startrail.node.transport.quic;

import io.netty.handler.codec.quic.QuicStreamChannel;
import io.startrail.node.loop.Channels;
import java.lang.reflect.Method;

/** Ends both directions of a QUIC stream, and frees it. */
final class StreamReset {
  /**
   * Netty keeps a stream until the peer's end arrives, and quiche reports none once it has been
   * told to stop reading. Without this call every reset would cost memory until the connection
   * closes.
   */
  private static final Method FORGET = findForget();

  private StreamReset() {}

  private static Method findForget() {
    try {
      Method method =
          Class.forName(QuicStreamChannel.class.getPackageName() + ".QuicheQuicChannel")
              .getDeclaredMethod("streamClosed", long.class);
      method.setAccessible(true);
      return method;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Netty is not the version that the node was built for", e);
    }
  }

  /** Not from Netty's callbacks. */
  @SuppressWarnings("FutureReturnValueIgnored") // A direction that has ended cannot be reset.
  static void send(QuicStreamChannel stream) {
    if (!stream.parent().isActive()) {
      return;
    }
    stream.shutdown(0);
    Channels.close(stream);
    try {
      FORGET.invoke(stream.parent(), stream.streamId());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Netty is not the version that the node was built for", e);
    }
  }
}
