package io.startrail.testbed.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.HashFunction;
import java.nio.ByteBuffer;

/**
 * Numbers names from zero as they first appear, in about 14 bytes each. It keeps 64 bits of a hash
 * and not the name: two of ten million names collide in one trace of 300,000.
 */
final class Numbering {
  private final Column hashes = new Column();

  /** Open addressing. A slot holds a name's number plus one. */
  private int[] slots = new int[16];

  private int count;

  int number(String name) {
    long hash =
        ByteBuffer.wrap(HashFunction.SHA2_256.hash(name.getBytes(UTF_8)).digest()).getLong();
    int slot = slotOf(hash);
    if (slots[slot] != 0) {
      return slots[slot] - 1;
    }
    hashes.addLong(hash);
    slots[slot] = ++count;
    if (count > slots.length / 4 * 3) {
      grow();
    }
    return count - 1;
  }

  int count() {
    return count;
  }

  private int slotOf(long hash) {
    int slot = (int) hash & (slots.length - 1);
    while (slots[slot] != 0 && hashes.getLong(slots[slot] - 1) != hash) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private void grow() {
    slots = new int[2 * slots.length];
    for (int number = 0; number < count; number++) {
      slots[slotOf(hashes.getLong(number))] = number + 1;
    }
  }
}
