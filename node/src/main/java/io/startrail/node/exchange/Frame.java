package io.startrail.node.exchange;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** An encoded Bitswap message on its way out. Whoever is given one sends it or releases it. */
record Frame(ByteBuf bytes, int length, Contents contents) {
  static Frame of(byte[] message) {
    return new Frame(Unpooled.wrappedBuffer(message), message.length, Contents.of(message));
  }

  static Frame ofBlocks(ByteBuf message) {
    return new Frame(message, message.readableBytes(), new Contents(false, true, false));
  }

  /** Releases the bytes, and gives the failed send. */
  CompletableFuture<Void> refuse(String why) {
    bytes.release();
    return CompletableFuture.failedFuture(new IOException(why));
  }
}
