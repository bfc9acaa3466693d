package io.startrail.cache.deny;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Bases;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.config.TextFiles;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads one rule, without its hints. */
final class RuleParser {
  private static final int LEGACY_CHARS = 64;
  private static final int MAX_PATH_CHARS = 4096;
  private static final Pattern LONE_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");

  private RuleParser() {}

  /** Throws {@link MalformedException}, having added nothing, if this is no rule. */
  static void parse(String text, RuleSet.Builder into) {
    boolean allow = isException(text);
    String rule = allow ? text.substring(1) : text;
    if (rule.startsWith("//")) {
      doubleHash(rule.substring(2), allow, into);
    } else if (rule.startsWith("/")) {
      path(rule, allow, into);
    } else {
      throw new MalformedException("a rule starts with /ipfs/, /ipns/ or //, or with ! and those");
    }
    into.countRule();
  }

  /** The reference implementation takes + and - for ! too. */
  static boolean isException(String rule) {
    return "!+-".indexOf(rule.charAt(0)) >= 0;
  }

  private static void path(String rule, boolean allow, RuleSet.Builder into) {
    String[] parts = rule.split("/", 4);
    String name = parts.length > 2 ? parts[2] : "";
    String below = parts.length > 3 ? parts[3] : "";
    boolean isPrefix = rule.endsWith("*");
    switch (parts[1].toLowerCase(Locale.ROOT)) {
      case "ipfs", "ipld" -> {
        Multihash root = root(name);
        String path = cleaned(below);
        // "/*" includes the empty path, which is the root block itself.
        if (path.isEmpty()) {
          into.plain(root, allow);
        }
        // A denied root hides all below it, but an allowed one does not lift the rules for paths.
        if (!path.isEmpty() || (isPrefix && allow)) {
          into.path(root.toString(), path, isPrefix, allow);
        }
      }
      case "ipns" -> {
        if (name.isEmpty()) {
          throw new MalformedException("the IPNS name is missing");
        }
        into.name(name, cleaned(below), isPrefix, allow);
      }
      default -> {
        // Anything else is a path under any root, unless it is plainly a CID rule mistyped.
        if (isCid(parts[1]) || isCid(name)) {
          throw new MalformedException("a rule for a CID starts with /ipfs/");
        }
        if (cleaned(rule).isEmpty()) {
          throw new MalformedException("the path is missing");
        }
        into.path(Subject.ANY, cleaned(rule), isPrefix, allow);
      }
    }
  }

  /** Decoded, and without a final star or slashes at either end. */
  private static String cleaned(String written) {
    if (written.length() > MAX_PATH_CHARS) {
      throw new MalformedException("a path may have up to " + MAX_PATH_CHARS + " characters");
    }
    String path = written.endsWith("*") ? written.substring(0, written.length() - 1) : written;
    // A plus, and a percent sign that starts no escape, stand for themselves.
    path =
        URLDecoder.decode(LONE_PERCENT.matcher(path).replaceAll("%25").replace("+", "%2B"), UTF_8);
    if (TextFiles.isMisread(path)) {
      throw new MalformedException("its path is not in UTF-8");
    }
    return Arrays.stream(path.split("/"))
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("/"));
  }

  private static Multihash root(String name) {
    try {
      return Cid.parse(name).multihash();
    } catch (MalformedException e) {
      Multihash bare = base58Multihash(name);
      if (bare == null || !bare.isVerifiable()) {
        throw new MalformedException("bad CID: " + e.getMessage());
      }
      return bare;
    }
  }

  // Text that reads as both forms makes both rules, as the specification asks.
  private static void doubleHash(String text, boolean allow, RuleSet.Builder into) {
    boolean legacy = text.length() == LEGACY_CHARS && text.chars().allMatch(HexFormat::isHexDigit);
    Multihash hashed = text.contains("0") ? null : base58Multihash(text);
    HashFunction function =
        hashed == null ? null : HashFunction.of(hashed.code(), hashed.digestLength());
    if (legacy) {
      into.legacy(HexFormat.of().parseHex(text), allow);
    }
    if (hashed != null && function != null) {
      into.modern(hashed, function, allow);
    } else if (!legacy) {
      throw new MalformedException(
          hashed == null
              ? "a double hash is a base58 multihash or 64 hex digits"
              : "a double hash must use sha2-256, sha2-512, blake2b-256 or blake3");
    }
  }

  private static @Nullable Multihash base58Multihash(String text) {
    try {
      return Multihash.decode(Bases.fromBase58(text));
    } catch (MalformedException e) {
      return null;
    }
  }

  private static boolean isCid(String text) {
    try {
      return Cid.parse(text).multihash().isVerifiable();
    } catch (MalformedException e) {
      return false;
    }
  }
}
