package io.startrail.cache.pins;

import io.startrail.bitswap.Multihash;

/**
 * Somebody who pins blocks on purpose and keeps a list of them, such as a followed site. Several
 * owners may pin one block, which then stays pinned until the last of them lets it go.
 */
public interface PinOwner {
  PinReason reason();

  /** Whether the block is on this owner's list. */
  boolean pins(Multihash key);

  /** Whether the owner would pin the block if it came, so that room must be made for it. */
  boolean claims(Multihash key);
}
