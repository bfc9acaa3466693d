package io.startrail.node.exchange;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import java.io.IOException;

/** What an encoded Bitswap message holds, found without copying its blocks. */
record Contents(boolean wants, boolean blocks, boolean presences) {
  private static final int WANTLIST = 1;
  private static final int PAYLOAD = 3;
  private static final int PRESENCE = 4;

  /** A broken message holds nothing. Whoever decodes it reports the fault. */
  static Contents of(byte[] frame) {
    boolean wants = false;
    boolean blocks = false;
    boolean presences = false;
    CodedInputStream in = CodedInputStream.newInstance(frame);
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        if (WireFormat.getTagWireType(tag) != WireFormat.WIRETYPE_LENGTH_DELIMITED) {
          in.skipField(tag);
          continue;
        }
        int length = in.readRawVarint32();
        in.skipRawBytes(length);
        int field = WireFormat.getTagFieldNumber(tag);
        // Kubo puts an empty wantlist in every message.
        wants |= field == WANTLIST && length > 0;
        blocks |= field == PAYLOAD;
        presences |= field == PRESENCE;
      }
    } catch (IOException broken) {
      return new Contents(false, false, false);
    }
    return new Contents(wants, blocks, presences);
  }

  boolean onlyBlocks() {
    return blocks && !wants && !presences;
  }
}
