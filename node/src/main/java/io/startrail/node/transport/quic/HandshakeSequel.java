package io.startrail.node.transport.quic;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/**
 * Finds what Netty must be shown after a datagram that may end a handshake.
 *
 * <p>Netty checks the peer's certificate after the datagram, quiche ends the handshake only when it
 * next sends, and Netty notices that only with the packet after. Until then application data is
 * dropped. A peer sends its first request with its last handshake packet or right behind it, and
 * would need two round trips to repeat it.
 */
final class HandshakeSequel {
  private static final int LONG_HEADER = 0x80;
  private static final int SHORT_HEADER = 0x40;
  private static final int VERSION = 1;
  private static final int INITIAL = 0;
  private static final int HANDSHAKE = 2;
  private static final int RETRY = 3;

  private HandshakeSequel() {}

  /**
   * A copy of the application packet at the datagram's end. If there is none, a bare header for the
   * same connection, which quiche drops. Null unless the datagram has a whole handshake packet.
   */
  static @Nullable ByteBuf of(ByteBuf datagram) {
    if (!startsLong(datagram)) {
      return null;
    }
    ByteBuf rest = datagram.slice();
    ByteBuf handshakeId = null;
    try {
      while (startsLong(rest)) {
        int type = (rest.readByte() >> 4) & 3;
        if (rest.readInt() != VERSION || type == RETRY) {
          return null;
        }
        ByteBuf receiverId = rest.readSlice(rest.readUnsignedByte());
        rest.skipBytes(rest.readUnsignedByte());
        if (type == INITIAL) {
          skipCounted(rest); // The token.
        }
        skipCounted(rest);
        if (type == HANDSHAKE) {
          handshakeId = receiverId;
        }
      }
    } catch (IndexOutOfBoundsException cutShort) {
      return null;
    }
    if (handshakeId == null) {
      return null;
    }
    // Some peers pad a datagram with zeros.
    return rest.isReadable() && (rest.getByte(rest.readerIndex()) & SHORT_HEADER) != 0
        ? Unpooled.buffer(rest.readableBytes()).writeBytes(rest)
        : Unpooled.buffer().writeByte(SHORT_HEADER).writeBytes(handshakeId);
  }

  private static boolean startsLong(ByteBuf packets) {
    return packets.isReadable() && (packets.getByte(packets.readerIndex()) & LONG_HEADER) != 0;
  }

  /** Skips a length, whose top two bits give its own size, and then that many bytes. */
  private static void skipCounted(ByteBuf bytes) {
    int first = bytes.readUnsignedByte();
    long length = first & 0x3f;
    for (int more = (1 << (first >> 6)) - 1; more > 0; more--) {
      length = length << 8 | bytes.readUnsignedByte();
    }
    bytes.skipBytes((int) Math.min(length, Integer.MAX_VALUE));
  }
}
