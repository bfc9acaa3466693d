package io.startrail.cache.deny;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The rules of every denylist file, in which the last match wins. Immutable. A look-up may hash
 * several times, so it does not belong on a host's thread.
 */
public final class Denylist {
  public static final Denylist NONE = new Denylist(List.of(), List.of());

  private static final long CBOR = 0x51;
  private static final long DAG_JOSE = 0x85;
  private static final long JSON = 0x0200;
  private static final long[] COMMON_CODECS = {
    Cid.RAW, Cid.DAG_PB, Cid.DAG_CBOR, Cid.DAG_JSON, CBOR, JSON, DAG_JOSE
  };

  // No bytes, the empty UnixFS file and directory, and the empty map in CBOR and JSON: all content
  // shares
  // them, so the reference implementation never blocks them.
  private static final Set<Multihash> NEVER_DENIED =
      Stream.of("", "0a0408021800", "0a020801", "a0", "7b7d")
          .map(HexFormat.of()::parseHex)
          .flatMap(data -> Stream.of(HashFunction.SHA2_256.hash(data), Multihash.of(0, data)))
          .collect(Collectors.toUnmodifiableSet());

  private final List<RuleSet> current;
  private final List<RuleSet> earlier;
  private final Set<HashFunction> modernFunctions = EnumSet.noneOf(HashFunction.class);
  private final boolean hasLegacy;

  /** A block is denied if either list of files denies it. */
  Denylist(List<RuleSet> current, List<RuleSet> earlier) {
    this.current = List.copyOf(current);
    this.earlier = List.copyOf(earlier);
    List<RuleSet> all = Stream.concat(current.stream(), earlier.stream()).toList();
    all.forEach(file -> modernFunctions.addAll(file.modernFunctions));
    hasLegacy = all.stream().anyMatch(file -> file.hasLegacy);
  }

  public boolean denies(Cid cid) {
    return denies(cid.multihash(), new long[] {cid.codec()});
  }

  /** A legacy double hash names one codec. This is true if any common codec is denied. */
  public boolean denies(Multihash block) {
    return denies(block, COMMON_CODECS);
  }

  /** Includes rules for paths and IPNS names. It falls only when the removed rules have lapsed. */
  public int rules() {
    return Math.max(count(current), count(earlier));
  }

  private static int count(List<RuleSet> files) {
    return files.stream().mapToInt(file -> file.rules).sum();
  }

  private boolean denies(Multihash block, long[] codecs) {
    if ((current.isEmpty() && earlier.isEmpty()) || NEVER_DENIED.contains(block)) {
      return false;
    }
    long[] keys = new long[1 + modernFunctions.size()];
    int size = 0;
    keys[size++] = RuleKeys.plain(block);
    for (HashFunction function : modernFunctions) {
      keys[size++] = RuleKeys.modern(block, function);
    }
    if (!hasLegacy) {
      return eitherDenies(keys);
    }
    keys = Arrays.copyOf(keys, size + 1);
    for (long codec : codecs) {
      keys[size] = RuleKeys.legacy(block, codec);
      if (eitherDenies(keys)) {
        return true;
      }
    }
    return false;
  }

  private boolean eitherDenies(long[] keys) {
    return lastMatchDenies(current, keys) || lastMatchDenies(earlier, keys);
  }

  private static boolean lastMatchDenies(List<RuleSet> files, long[] keys) {
    for (int i = files.size() - 1; i >= 0; i--) {
      int last = RuleSet.NO_MATCH;
      for (long key : keys) {
        last = Math.max(last, files.get(i).match(key));
      }
      if (last != RuleSet.NO_MATCH) {
        return RuleSet.isDenial(last);
      }
    }
    return false;
  }
}
