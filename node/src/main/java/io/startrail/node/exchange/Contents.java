package io.startrail.node.exchange;

import io.startrail.bitswap.MalformedException;
import io.startrail.wire.FieldReader;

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
    FieldReader in = new FieldReader(frame);
    try {
      while (in.next()) {
        // Kubo puts an empty wantlist in every message.
        wants |= in.isBytes(WANTLIST) && in.length() > 0;
        blocks |= in.isBytes(PAYLOAD);
        presences |= in.isBytes(PRESENCE);
      }
    } catch (MalformedException broken) {
      return new Contents(false, false, false);
    }
    return new Contents(wants, blocks, presences);
  }

  boolean onlyBlocks() {
    return blocks && !wants && !presences;
  }
}
