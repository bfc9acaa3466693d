package io.startrail.cache.fetch;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Multihash;

/** Pays for downloads. A block's size is unknown until it comes, so each needs a grant first. */
@FunctionalInterface
public interface Purse {
  Purse BOTTOMLESS = key -> Block.MAX_BYTES;

  /** No grant until the downloads under way have been paid for. */
  int LATER = 0;

  /** No grant for this fetch. */
  int EMPTY = -1;

  /** The most bytes that the block may have, or else {@link #LATER} or {@link #EMPTY}. */
  int grant(Multihash key);
}
