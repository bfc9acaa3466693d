package io.startrail.node.transport.yamux;

import io.netty.buffer.ByteBuf;
import io.startrail.bitswap.MalformedException;

/**
 * A yamux frame header.
 *
 * @param length the payload's size, a window increment, a ping's token or an error code, by type
 */
record FrameHeader(int type, int flags, int streamId, long length) {
  static final int BYTES = 12;

  static final int DATA = 0;
  static final int WINDOW_UPDATE = 1;
  static final int PING = 2;
  static final int GO_AWAY = 3;

  static final int SYN = 1;
  static final int ACK = 2;
  static final int FIN = 4;
  static final int RST = 8;

  static FrameHeader read(ByteBuf in) {
    int version = in.readUnsignedByte();
    int type = in.readUnsignedByte();
    if (version != 0 || type > GO_AWAY) {
      throw new MalformedException("a yamux frame has version " + version + " and type " + type);
    }
    return new FrameHeader(type, in.readUnsignedShort(), in.readInt(), in.readUnsignedInt());
  }

  void write(ByteBuf out) {
    out.writeByte(0).writeByte(type).writeShort(flags).writeInt(streamId).writeInt((int) length);
  }

  boolean has(int flag) {
    return (flags & flag) != 0;
  }
}
