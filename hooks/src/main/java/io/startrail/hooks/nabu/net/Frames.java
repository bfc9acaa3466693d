package io.startrail.hooks.nabu.net;

import io.startrail.bitswap.MalformedException;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** Cuts a stream's bytes into messages, each of which follows its length. */
final class Frames {
  private final int maxBytes;
  private ByteArrayOutputStream body = new ByteArrayOutputStream(0);
  private long length;
  private int lengthBits;
  private boolean inBody;

  Frames(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  static byte[] join(List<byte[]> messages) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte[] message : messages) {
      Protobuf.writeVarint(out, message.length);
      out.writeBytes(message);
    }
    return out.toByteArray();
  }

  /** Returns the messages that these bytes complete. Throws for one over the limit. */
  List<byte[]> add(byte[] bytes) {
    List<byte[]> complete = new ArrayList<>();
    for (int at = 0; at < bytes.length; ) {
      if (inBody) {
        int taken = Math.min(bytes.length - at, (int) length - body.size());
        body.write(bytes, at, taken);
        at += taken;
      } else {
        addToLength(bytes[at++]);
      }
      if (inBody && body.size() == length) {
        complete.add(body.toByteArray());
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
