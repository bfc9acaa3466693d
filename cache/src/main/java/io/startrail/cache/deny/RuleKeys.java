package io.startrail.cache.deny;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Hashes rules and blocks to 64-bit keys, so that matching is a comparison of two numbers. With two
 * million rules, about one block in 10^12 matches a rule by accident. The seed is secret, which
 * keeps anyone from arranging such a match.
 */
final class RuleKeys {
  private static final long SEED = new SplittableRandom().nextLong();

  private RuleKeys() {}

  static long plain(Multihash block) {
    return block.fingerprint(SEED);
  }

  /** Uses the shortest digest allowed, so that a rule of any digest length has the same key. */
  static long modernRule(Multihash hashed) {
    byte[] start = Arrays.copyOf(hashed.digest(), HashFunction.MIN_DIGEST_BYTES);
    return Multihash.of(hashed.code(), start).fingerprint(SEED + 1);
  }

  static long path(String subject, String path, boolean isPrefix) {
    return Multihash.of(isPrefix ? 1 : 0, (subject + "/" + path).getBytes(UTF_8))
        .fingerprint(SEED + 3);
  }

  static long modern(String subject, String path, HashFunction function) {
    return modernRule(
        function.hash((path.isEmpty() ? subject : subject + "/" + path).getBytes(UTF_8)));
  }

  static long legacyRule(byte[] sha256) {
    return Multihash.of(0, sha256).fingerprint(SEED + 2);
  }

  static long legacy(String subject, String path) {
    byte[] anchor = (subject + "/" + path).getBytes(UTF_8);
    return legacyRule(HashFunction.SHA2_256.hash(anchor).digest());
  }
}
