package io.startrail.hooks.nabu.net;

import io.startrail.bitswap.MalformedException;
import io.startrail.wire.Framing;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** Cuts a stream's bytes into messages, each of which is preceded by its length as a varint. */
final class Frames {
  /** A message, or only its start. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Frame(byte[] bytes, boolean whole) {}

  private final int maxBytes;
  private final int keptBytes;
  private ByteArrayOutputStream body = new ByteArrayOutputStream(0);
  private long length;
  private int lengthBits;
  private int read;
  private boolean inBody;

  /** What a message has beyond {@code keptBytes} is read and dropped. */
  Frames(int maxBytes, int keptBytes) {
    this.maxBytes = maxBytes;
    this.keptBytes = keptBytes;
  }

  static byte[] join(List<byte[]> messages) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte[] message : messages) {
      out.writeBytes(Framing.prefix(message.length));
      out.writeBytes(message);
    }
    return out.toByteArray();
  }

  /** Returns the messages that these bytes complete. Throws for one over the limit. */
  List<Frame> add(byte[] bytes) {
    List<Frame> complete = new ArrayList<>();
    for (int at = 0; at < bytes.length; ) {
      if (inBody) {
        int taken = Math.min(bytes.length - at, (int) length - read);
        body.write(bytes, at, Math.min(taken, keptBytes - body.size()));
        read += taken;
        at += taken;
      } else {
        addToLength(bytes[at++]);
      }
      if (inBody && read == length) {
        complete.add(new Frame(body.toByteArray(), read == body.size()));
        read = 0;
        body = new ByteArrayOutputStream(0);
        length = 0;
        lengthBits = 0;
        inBody = false;
      }
    }
    return complete;
  }

  private void addToLength(byte next) {
    length |= (next & 0x7fL) << lengthBits;
    lengthBits += 7;
    inBody = next >= 0;
    if (length > maxBytes || lengthBits > Integer.SIZE) {
      throw new MalformedException("a message is over the limit of " + maxBytes + " bytes");
    }
  }
}
