package io.startrail.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpRequest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a client has sent and has had no answer to. It is kept as bytes, which take a fraction of a
 * decoded head's memory, so that many requests can wait.
 */
final class UnreadInput {
  /** Most heads fit in this. It is also the size of one read from the socket. */
  static final int SMALL_BYTES = 2048;

  /** Beyond the longest line and headers together, with their line ends. */
  private static final int MOST_BYTES = 2 * Limits.HEAD_BYTES + 1024;

  private byte[] bytes = new byte[0];
  private int scanned;
  private boolean hasLine;
  private int headBytes;

  void add(ByteBuf more) {
    int before = bytes.length;
    bytes = Arrays.copyOf(bytes, before + more.readableBytes());
    more.readBytes(bytes, before, more.readableBytes());
    if (before == 0) {
      dropFirst(0);
    }
  }

  boolean isSmall() {
    return bytes.length < SMALL_BYTES;
  }

  /** The first head, which stays until {@link #dropHead}. Null while more of it must come. */
  @Nullable HttpRequest peek(ChannelHandlerContext context) throws RequestParser.Refusal {
    if (headBytes == 0 && !scanToAnEnd() && bytes.length < MOST_BYTES) {
      return null;
    }
    ByteBuf input = Unpooled.wrappedBuffer(bytes);
    HttpRequest head;
    try {
      head = (HttpRequest) new RequestDecoder().read(context, input);
    } catch (Exception e) {
      throw RequestParser.notHttp();
    }
    if (head == null && bytes.length >= MOST_BYTES) {
      throw RequestParser.headersTooLong();
    }
    headBytes = head == null ? 0 : input.readerIndex();
    return head;
  }

  /** Gives up all that it has, from the first head on. */
  byte[] takeAll() {
    byte[] all = bytes;
    clear();
    return all;
  }

  void clear() {
    dropFirst(bytes.length);
  }

  void dropHead() {
    dropFirst(headBytes);
  }

  /** Blank lines before a request are allowed, and go too. */
  private void dropFirst(int count) {
    int from = count;
    while (from < bytes.length && (bytes[from] == '\r' || bytes[from] == '\n')) {
      from++;
    }
    if (from > 0) {
      bytes = Arrays.copyOfRange(bytes, from, bytes.length);
    }
    scanned = 0;
    headBytes = 0;
    hasLine = false;
  }

  /**
   * Whether the new bytes end the first line, which may be wrong already, or a head. Decoding at
   * every read would let a client that sends a byte at a time take much of a thread.
   */
  private boolean scanToAnEnd() {
    boolean found = false;
    for (; scanned < bytes.length; scanned++) {
      if (bytes[scanned] == '\n') {
        found |= !hasLine || bytes[scanned - 1] == '\n' || bytes[scanned - 2] == '\n';
        hasLine = true;
      }
    }
    return found;
  }
}
