package io.startrail.cache.deny;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
  private static final long[] DIRECTORY_CODECS = {Cid.DAG_PB, Cid.DAG_CBOR};

  // No bytes, the empty UnixFS file and directory, and the empty map in CBOR and JSON: all content
  // shares them, so the reference implementation never blocks them.
  private static final Set<Multihash> NEVER_DENIED =
      Stream.of("", "0a0408021800", "0a020801", "a0", "7b7d")
          .map(HexFormat.of()::parseHex)
          .flatMap(data -> Stream.of(HashFunction.SHA2_256.hash(data), Multihash.of(0, data)))
          .collect(Collectors.toUnmodifiableSet());

  private final List<RuleSet> current;
  private final List<RuleSet> earlier;
  private final Set<HashFunction> modernFunctions = EnumSet.noneOf(HashFunction.class);
  private final BitSet prefixLengths = new BitSet();
  private final boolean hasLegacy;
  private final boolean hasPaths;

  /** A block is denied if the files' current rules deny it, or their earlier ones still do. */
  Denylist(List<RuleSet> current, List<RuleSet> earlier) {
    this.current = List.copyOf(current);
    this.earlier = List.copyOf(earlier);
    List<RuleSet> all = Stream.concat(current.stream(), earlier.stream()).toList();
    all.forEach(file -> modernFunctions.addAll(file.modernFunctions));
    all.forEach(file -> prefixLengths.or(file.prefixLengths));
    hasPaths = all.stream().anyMatch(file -> file.pathRules + file.nameRules > 0);
    hasLegacy = all.stream().anyMatch(file -> file.hasLegacy);
  }

  public boolean denies(Cid cid) {
    return blockRule(cid.multihash(), new long[] {cid.codec()}) != null;
  }

  /** A legacy double hash names one codec. This is true if any common codec is denied. */
  public boolean denies(Multihash block) {
    return blockRule(block, COMMON_CODECS) != null;
  }

  public boolean denies(Cid root, String path) {
    return denies(root) || denies(root.multihash(), path);
  }

  /**
   * Whether the root, the path or a directory on it is denied. The path is decoded and relative.
   */
  public boolean denies(Multihash root, String path) {
    return denies(root) || pathRule(root, path) != null;
  }

  /** The same below an IPNS key or a domain. The empty path is the whole site. */
  public boolean deniesName(String name, String path) {
    return nameRule(name, path) != null;
  }

  /** The file and line of the rule that denies a block under any of its names, or null. */
  public @Nullable String ruleFor(Cid cid) {
    Rule rule = blockRule(cid.multihash(), new long[] {cid.codec()});
    rule = rule == null ? blockRule(cid.multihash(), COMMON_CODECS) : rule;
    return placeOf(rule);
  }

  /** The same for a path, whose CID or name may be denied too. */
  public @Nullable String ruleFor(ContentPath path) {
    String below = String.join("/", path.segments());
    if (path.name() instanceof Name.Fixed root) {
      String ofRoot = ruleFor(root.cid());
      return ofRoot == null ? placeOf(pathRule(root.cid().multihash(), below)) : ofRoot;
    }
    return placeOf(nameRule(path.name().toString(), below));
  }

  /** Includes rules for paths and IPNS names. It falls only when the removed rules have lapsed. */
  public int rules() {
    return Math.max(count(current), count(earlier));
  }

  /** True if both were built from the same readings of the same files. */
  public boolean isSameAs(Denylist other) {
    return current.equals(other.current) && earlier.equals(other.earlier);
  }

  public long heapBytes() {
    return (long) RuleSet.BYTES_PER_RULE * rules();
  }

  /**
   * A line for each rule that does less than it says, given the IPNS names that are followed, or
   * null if the gateway resolves any name.
   */
  List<String> rulesWithoutEffect(@Nullable Collection<String> followedNames) {
    Set<String> followed =
        followedNames == null
            ? null
            : followedNames.stream()
                .map(name -> Subject.ofName(name).text())
                .collect(Collectors.toSet());
    List<String> lines = new ArrayList<>();
    for (RuleSet list : current) {
      list.names.forEach(
          (subject, rule) -> {
            if (followed != null && !followed.contains(subject)) {
              lines.add(
                  "%s:%d: %s has no effect, as it is not a followed site"
                      .formatted(list.file, rule.line(), rule.written()));
            }
          });
      if (followed != null && list.nameRules > list.names.size()) {
        lines.add(
            "%s: of its %d rules for IPNS names, only those for followed sites have an effect"
                .formatted(list.file, list.nameRules));
      }
      if (list.pathRules > 0) {
        lines.add(
            "%s: rules for paths (%d) have no effect on a block that is cached by its own CID"
                .formatted(list.file, list.pathRules));
      }
    }
    return lines;
  }

  private static int count(List<RuleSet> files) {
    return files.stream().mapToInt(file -> file.rules).sum();
  }

  private @Nullable Rule blockRule(Multihash block, long[] codecs) {
    if ((current.isEmpty() && earlier.isEmpty()) || NEVER_DENIED.contains(block)) {
      return null;
    }
    long[] keys = new long[1 + modernFunctions.size()];
    int size = 0;
    keys[size++] = RuleKeys.plain(block);
    for (HashFunction function : modernFunctions) {
      keys[size++] = RuleKeys.modern(block.toString(), "", function);
    }
    if (!hasLegacy) {
      return rule(keys);
    }
    keys = Arrays.copyOf(keys, size + 1);
    for (long codec : codecs) {
      keys[size] = RuleKeys.legacy(Cid.v1(codec, block).toString(), "");
      Rule rule = rule(keys);
      if (rule != null) {
        return rule;
      }
    }
    return null;
  }

  private @Nullable Rule pathRule(Multihash root, String path) {
    if (!path.isEmpty() && (hasPaths || hasLegacy || !modernFunctions.isEmpty())) {
      for (long codec : DIRECTORY_CODECS) {
        Rule rule = ruleBelow(Subject.of(root, codec), path);
        if (rule != null) {
          return rule;
        }
      }
    }
    return null;
  }

  private @Nullable Rule nameRule(String name, String path) {
    Subject subject = Subject.ofName(name);
    Rule rule = rule(keysOf(subject, ""));
    return rule == null ? ruleBelow(subject, path) : rule;
  }

  private @Nullable Rule ruleBelow(Subject subject, String path) {
    Rule rule = null;
    for (int end = 1; end <= path.length() && rule == null; end++) {
      if (end == path.length() || path.charAt(end) == '/') {
        rule = rule(keysOf(subject, path.substring(0, end)));
      }
    }
    return rule;
  }

  private static @Nullable String placeOf(@Nullable Rule rule) {
    return rule == null ? null : rule.file() + " line " + rule.line();
  }

  private long[] keysOf(Subject subject, String path) {
    LongStream.Builder keys = LongStream.builder();
    for (String under : hasPaths ? List.of(subject.text(), Subject.ANY) : List.<String>of()) {
      keys.add(RuleKeys.path(under, path, false));
      prefixLengths.stream()
          .takeWhile(length -> length <= path.length())
          .forEach(length -> keys.add(RuleKeys.path(under, path.substring(0, length), true)));
    }
    modernFunctions.forEach(function -> keys.add(RuleKeys.modern(subject.text(), path, function)));
    if (hasLegacy) {
      keys.add(RuleKeys.legacy(subject.legacy(), path));
    }
    return keys.build().toArray();
  }

  private @Nullable Rule rule(long[] keys) {
    Rule rule = lastMatchIfDenial(current, keys);
    return rule == null ? lastMatchIfDenial(earlier, keys) : rule;
  }

  private static @Nullable Rule lastMatchIfDenial(List<RuleSet> files, long[] keys) {
    for (int i = files.size() - 1; i >= 0; i--) {
      int last = RuleSet.NO_MATCH;
      for (long key : keys) {
        last = Math.max(last, files.get(i).match(key));
      }
      if (last != RuleSet.NO_MATCH) {
        return RuleSet.isDenial(last) ? new Rule(files.get(i).file, RuleSet.lineOf(last)) : null;
      }
    }
    return null;
  }

  private record Rule(String file, int line) {}
}
