package io.startrail.dag;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Blocks whose bytes follow from their multihash, and which cannot be fetched. An identity
 * multihash holds the bytes itself. The block of an empty file has none, and Kubo does not send it
 * over Bitswap.
 */
public final class ImpliedBlocks {
  private static final Set<Multihash> EMPTY =
      Arrays.stream(HashFunction.values())
          .map(function -> function.hash(new byte[0]))
          .collect(Collectors.toUnmodifiableSet());

  private ImpliedBlocks() {}

  /** Null for any other block. */
  public static byte @Nullable [] bytesOf(Multihash key) {
    if (key.isIdentity()) {
      return key.digest();
    }
    return EMPTY.contains(key) ? new byte[0] : null;
  }
}
