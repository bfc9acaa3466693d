package io.startrail.node.transport.quic;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** A datagram is left as it came, and what is repeated of it can start no connection. */
public final class HandshakeSequelFuzzer {
  private HandshakeSequelFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    ByteBuf datagram = Unpooled.wrappedBuffer(input);

    ByteBuf sequel = HandshakeSequel.of(datagram);

    assertThat(datagram.readableBytes()).isEqualTo(input.length);
    if (sequel != null) {
      assertThat(sequel.readableBytes()).isPositive().isLessThan(input.length);
      assertThat(sequel.getByte(0)).as("a short header, which starts no connection").isPositive();
    }
  }
}
