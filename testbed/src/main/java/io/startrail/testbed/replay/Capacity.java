package io.startrail.testbed.replay;

import java.util.Locale;

/** The room that every cache in a comparison has: a number of blocks, or of bytes. */
record Capacity(long amount, boolean inBytes) {
  static Capacity ofBlocks(long blocks) {
    return new Capacity(blocks, false);
  }

  /** How much of the room a key takes. */
  int cost(Trace trace, int key) {
    return inBytes ? trace.sizeOf(key) : 1;
  }

  String unit() {
    return inBytes ? "bytes" : "blocks";
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%,d %s", amount, unit());
  }
}
