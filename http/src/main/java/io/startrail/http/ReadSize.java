package io.startrail.http;

import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;

/** How much one connection reads at a time: little for heads, and more once a body is wanted. */
final class ReadSize extends DefaultMaxMessagesRecvByteBufAllocator {
  static final int BODY_BYTES = 32 << 10;

  private int bytes = UnreadInput.SMALL_BYTES;

  void enlarge() {
    bytes = BODY_BYTES;
  }

  int bytes() {
    return bytes;
  }

  @Override
  public ExtendedHandle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public int guess() {
        return bytes;
      }
    };
  }
}
