package io.startrail.node.wire;

import io.netty.buffer.ByteBuf;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Varint;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts one stream's bytes into frames, wherever the network happened to split them. */
public final class Framing {
  /** Fits a usual block. Beyond it memory follows the bytes that came, not those announced. */
  private static final int FIRST_ALLOCATION = 260 << 10;

  private static final int MAX_PREFIX_BITS = 28;

  private final int limit;
  private final boolean prefixed;
  private int length;
  private int prefixBits;
  private byte @Nullable [] frame;
  private int filled;

  private Framing(int limit, boolean prefixed) {
    this.limit = limit;
    this.prefixed = prefixed;
  }

  /** Frames that each follow their length as a varint. */
  public static Framing prefixed(int maxBytes) {
    return new Framing(maxBytes, true);
  }

  public static Framing fixed(int bytes) {
    return new Framing(bytes, false);
  }

  /** What goes on the wire before a frame of this length. */
  public byte[] prefixFor(int frameBytes) {
    return prefixed
        ? Varint.write(ByteBuffer.allocate(Varint.size(frameBytes)), frameBytes).array()
        : new byte[0];
  }

  /**
   * Consumes input up to the end of one frame, or all of it and returns null. Throws {@link
   * MalformedException} for a frame over the limit.
   */
  public byte @Nullable [] next(ByteBuf in) {
    if (frame == null) {
      if (!readLength(in)) {
        return null;
      }
      frame = new byte[Math.min(length, FIRST_ALLOCATION)];
    }
    int count = Math.min(in.readableBytes(), length - filled);
    if (filled + count > frame.length) {
      frame = Arrays.copyOf(frame, Math.min(length, Math.max(filled + count, 4 * frame.length)));
    }
    in.readBytes(frame, filled, count);
    filled += count;
    if (filled < length) {
      return null;
    }
    byte[] whole = frame;
    discard();
    return whole;
  }

  /** The memory that an unfinished frame takes. */
  public int heldBytes() {
    return frame == null ? 0 : frame.length;
  }

  public void discard() {
    frame = null;
    length = 0;
    prefixBits = 0;
    filled = 0;
  }

  private boolean readLength(ByteBuf in) {
    if (!prefixed) {
      length = limit;
      return in.isReadable();
    }
    while (in.isReadable()) {
      byte next = in.readByte();
      length |= (next & 0x7f) << prefixBits;
      prefixBits += 7;
      if (length > limit || (next < 0 && prefixBits == MAX_PREFIX_BITS)) {
        throw new MalformedException("a frame is over the limit of " + limit + " bytes");
      }
      if (next >= 0) {
        return true;
      }
    }
    return false;
  }
}
