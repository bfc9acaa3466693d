package io.startrail.wire;

import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Varint;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one stream's bytes into frames, wherever the network happened to split them. The sender
 * announces each frame's length, but memory is only taken as the bytes come.
 */
public final class Framing {
  /** Fits a usual block, so that most frames are never copied to a larger array. */
  private static final int FIRST_ALLOCATION = 260 << 10;

  private static final int SMALL_FIRST_ALLOCATION = 1 << 10;

  private static final int MAX_PREFIX_BITS = 28;

  private final int maxBytes;
  private final int keptBytes;
  private final int firstAllocation;
  private final boolean prefixed;
  private int length;
  private int prefixBits;
  private byte @Nullable [] frame;
  private int received;
  private boolean lastWasCut;

  private Framing(int maxBytes, int keptBytes, int firstAllocation, boolean prefixed) {
    this.maxBytes = maxBytes;
    this.keptBytes = keptBytes;
    this.firstAllocation = firstAllocation;
    this.prefixed = prefixed;
  }

  /** Frames that each follow their length as a varint. The caller counts {@link #heldBytes}. */
  public static Framing prefixed(int maxBytes) {
    return new Framing(maxBytes, maxBytes, FIRST_ALLOCATION, true);
  }

  /**
   * The same for a host's heap, where a length alone must cost next to nothing. What a frame has
   * beyond {@code keptBytes} is read and dropped.
   */
  public static Framing frugal(int maxBytes, int keptBytes) {
    return new Framing(maxBytes, keptBytes, SMALL_FIRST_ALLOCATION, true);
  }

  /** Frames of one known length, with nothing between them. */
  public static Framing fixed(int bytes) {
    return new Framing(bytes, bytes, bytes, false);
  }

  /** The bytes of a stream that carries these as prefixed frames. */
  public static byte[] join(List<byte[]> frames) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte[] frame : frames) {
      out.writeBytes(prefix(frame.length));
      out.writeBytes(frame);
    }
    return out.toByteArray();
  }

  /** What goes on this stream before a frame of this length. */
  public byte[] prefixFor(int frameBytes) {
    return prefixed ? prefix(frameBytes) : new byte[0];
  }

  /**
   * Consumes input up to the end of one frame, or all of it and returns null. Throws {@link
   * MalformedException} for a frame over the limit.
   */
  public byte @Nullable [] next(ByteBuffer in) {
    if (frame == null) {
      if (!readLength(in)) {
        return null;
      }
      frame = new byte[Math.min(lengthToKeep(), firstAllocation)];
    }
    int count = Math.min(in.remaining(), length - received);
    int keptUpTo = Math.min(received + count, lengthToKeep());
    if (keptUpTo > frame.length) {
      frame = Arrays.copyOf(frame, Math.min(lengthToKeep(), Math.max(keptUpTo, 4 * frame.length)));
    }
    if (keptUpTo > received) {
      in.get(in.position(), frame, received, keptUpTo - received);
    }
    in.position(in.position() + count);
    received += count;
    if (received < length) {
      return null;
    }
    byte[] finished = frame;
    lastWasCut = finished.length < length;
    discard();
    return finished;
  }

  /** Whether the frame that {@link #next} gave last is only the start of a longer one. */
  public boolean lastWasCut() {
    return lastWasCut;
  }

  /** The memory that an unfinished frame takes. */
  public int heldBytes() {
    return frame == null ? 0 : frame.length;
  }

  /** Frees the unfinished frame, for a stream that has ended. */
  public void discard() {
    frame = null;
    length = 0;
    prefixBits = 0;
    received = 0;
  }

  /** The varint that goes before a frame of this length. */
  public static byte[] prefix(int frameBytes) {
    return Varint.write(ByteBuffer.allocate(Varint.size(frameBytes)), frameBytes).array();
  }

  private int lengthToKeep() {
    return Math.min(length, keptBytes);
  }

  /** Returns false if the input ends before the length does. */
  private boolean readLength(ByteBuffer in) {
    if (!prefixed) {
      length = maxBytes;
      return in.hasRemaining();
    }
    while (in.hasRemaining()) {
      byte next = in.get();
      length |= (next & 0x7f) << prefixBits;
      prefixBits += 7;
      if (length > maxBytes || (next < 0 && prefixBits == MAX_PREFIX_BITS)) {
        throw new MalformedException("a frame is over the limit of " + maxBytes + " bytes");
      }
      if (next >= 0) {
        return true;
      }
    }
    return false;
  }
}
