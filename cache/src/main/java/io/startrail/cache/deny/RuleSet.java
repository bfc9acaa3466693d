package io.startrail.cache.deny;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.text.Messages;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** One file's rules, in twelve bytes each. Immutable. */
final class RuleSet {
  static final RuleSet EMPTY = new Builder("").build();
  static final int NO_MATCH = -1;
  static final int BYTES_PER_RULE = 12;

  /** The first rule for an IPNS name. */
  record Named(String written, int line) {}

  private static final int MAX_NAMES_KEPT = 20;
  private static final int MAX_NAME_CHARS = 260;

  final String file;
  final Set<HashFunction> modernFunctions;
  final boolean hasLegacy;
  final int rules;
  final int pathRules;
  final int nameRules;

  /** The first few IPNS names that have a rule, to tell the operator if they are not followed. */
  final Map<String, Named> names;

  /** The lengths of the paths that rules end with a star. */
  final BitSet prefixLengths;

  private final long[] sortedKeys;
  private final int[] matches;

  private RuleSet(Builder from) {
    file = from.file;
    modernFunctions = EnumSet.copyOf(from.modernFunctions);
    hasLegacy = from.hasLegacy;
    rules = from.rules;
    pathRules = from.pathRules;
    nameRules = from.nameRules;
    names = new LinkedHashMap<>(from.names);
    prefixLengths = (BitSet) from.prefixLengths.clone();
    sortedKeys = Arrays.copyOf(from.keys, from.size);
    Arrays.sort(sortedKeys);
    matches = new int[from.size];
    for (int i = 0; i < from.size; i++) {
      matches[Arrays.binarySearch(sortedKeys, from.keys[i])] = from.matches[i];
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

  static int lineOf(int match) {
    return match / 2;
  }

  static final class Builder {
    private final String file;
    private final EnumSet<HashFunction> modernFunctions = EnumSet.noneOf(HashFunction.class);
    private final Map<String, Named> names = new LinkedHashMap<>();
    private final BitSet prefixLengths = new BitSet();
    private long[] keys = new long[16];
    private int[] matches = new int[16];
    private int size;
    private int line;
    private int rules;
    private int pathRules;
    private int rootlessRules;
    private int nameRules;
    private boolean hasLegacy;

    Builder(String file) {
      this.file = file;
    }

    void atLine(long number) {
      line = (int) number;
    }

    void plain(Multihash block, boolean allow) {
      add(RuleKeys.plain(block), allow);
    }

    void path(String subject, String path, boolean isPrefix, boolean allow) {
      pathRules++;
      rootlessRules += subject.equals(Subject.ANY) ? 1 : 0;
      addPath(subject, path, isPrefix, allow);
    }

    void name(String name, String path, boolean isPrefix, boolean allow) {
      String subject = Subject.ofName(name).text();
      nameRules++;
      if (names.size() < MAX_NAMES_KEPT && subject.length() <= MAX_NAME_CHARS) {
        names.putIfAbsent(subject, new Named(Messages.quote("/ipns/" + name), line));
      }
      addPath(subject, path, isPrefix, allow);
    }

    void modern(Multihash hashed, HashFunction function, boolean allow) {
      modernFunctions.add(function);
      add(RuleKeys.modernRule(hashed), allow);
    }

    void legacy(byte[] sha256, boolean allow) {
      hasLegacy = true;
      add(RuleKeys.legacyRule(sha256), allow);
    }

    /** Rules are counted apart from keys, since one rule may add two keys. */
    void countRule() {
      rules++;
    }

    int rules() {
      return rules;
    }

    /**
     * The rules that name a CID, hash or name. A text file of another kind would hardly have any.
     */
    int rulesWithRoot() {
      return rules - rootlessRules;
    }

    RuleSet build() {
      return new RuleSet(this);
    }

    private void addPath(String subject, String path, boolean isPrefix, boolean allow) {
      if (isPrefix) {
        prefixLengths.set(path.length());
      }
      add(RuleKeys.path(subject, path, isPrefix), allow);
    }

    private void add(long key, boolean allow) {
      if (size == keys.length) {
        keys = Arrays.copyOf(keys, size + size / 2);
        matches = Arrays.copyOf(matches, keys.length);
      }
      matches[size] = 2 * line + (allow ? 0 : 1);
      keys[size++] = key;
    }
  }
}
