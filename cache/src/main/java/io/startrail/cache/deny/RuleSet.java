package io.startrail.cache.deny;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.Set;

/** One file's rules, in twelve bytes each. Immutable. */
final class RuleSet {
  static final RuleSet EMPTY = new Builder().build();
  static final int NO_MATCH = -1;

  final Set<HashFunction> modernFunctions;
  final boolean hasLegacy;
  final int rules;

  private final long[] sortedKeys;
  private final int[] matches;

  private RuleSet(Builder from) {
    modernFunctions = EnumSet.copyOf(from.modernFunctions);
    hasLegacy = from.hasLegacy;
    rules = from.rules;
    sortedKeys = Arrays.copyOf(from.keys, from.size);
    Arrays.sort(sortedKeys);
    matches = new int[from.size];
    for (int i = 0; i < from.size; i++) {
      matches[Arrays.binarySearch(sortedKeys, from.keys[i])] = 2 * i + (from.allows.get(i) ? 0 : 1);
    }
  }

  /** The last rule with this key. A later rule gives a greater number; see {@link #isDenial}. */
  int match(long key) {
    int index = Arrays.binarySearch(sortedKeys, key);
    return index < 0 ? NO_MATCH : matches[index];
  }

  /** Whether no rule of the other is missing here, as after an append. */
  boolean covers(RuleSet other) {
    int at = 0;
    for (long key : other.sortedKeys) {
      while (at < sortedKeys.length && sortedKeys[at] < key) {
        at++;
      }
      if (at == sortedKeys.length || sortedKeys[at++] != key) {
        return false;
      }
    }
    return true;
  }

  static boolean isDenial(int match) {
    return match % 2 == 1;
  }

  static final class Builder {
    private final EnumSet<HashFunction> modernFunctions = EnumSet.noneOf(HashFunction.class);
    private final BitSet allows = new BitSet();
    private long[] keys = new long[16];
    private int size;
    private int rules;
    private boolean hasLegacy;

    void plain(Multihash block, boolean allow) {
      add(RuleKeys.plain(block), allow);
    }

    void modern(Multihash hashed, HashFunction function, boolean allow) {
      modernFunctions.add(function);
      add(RuleKeys.modernRule(hashed), allow);
    }

    void legacy(byte[] sha256, boolean allow) {
      hasLegacy = true;
      add(RuleKeys.legacyRule(sha256), allow);
    }

    /** A rule may add no key, as a path rule does, or two. */
    void countRule() {
      rules++;
    }

    int rules() {
      return rules;
    }

    RuleSet build() {
      return new RuleSet(this);
    }

    private void add(long key, boolean allow) {
      if (size == keys.length) {
        keys = Arrays.copyOf(keys, size + size / 2);
      }
      allows.set(size, allow);
      keys[size++] = key;
    }
  }
}
