package io.startrail.cache.prefetch;

import io.startrail.bitswap.Cid;

/**
 * A block's reference to another.
 *
 * @param declaredSize what the parent claims of everything below the link, or 0: never trusted
 */
record Link(Cid cid, long declaredSize) {}
