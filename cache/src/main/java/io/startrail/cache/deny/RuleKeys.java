package io.startrail.cache.deny;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The 64-bit keys on which rules and blocks meet. With two million rules, about one block in 10^12
 * matches a rule by accident; the seed keeps anyone from arranging it.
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

  static long modern(Multihash block, HashFunction function) {
    return modernRule(function.hash(block.toString().getBytes(US_ASCII)));
  }

  static long legacyRule(byte[] sha256) {
    return Multihash.of(0, sha256).fingerprint(SEED + 2);
  }

  static long legacy(Multihash block, long codec) {
    byte[] anchor = (Cid.v1(codec, block) + "/").getBytes(US_ASCII);
    return legacyRule(HashFunction.SHA2_256.hash(anchor).digest());
  }
}
