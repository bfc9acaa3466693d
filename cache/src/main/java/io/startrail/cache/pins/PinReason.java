package io.startrail.cache.pins;

/**
 * Why a block is kept, from the weakest reason to the strongest. A block that several want counts
 * under the strongest. Only demand's pins ever give way; any other stays until its owner unpins it.
 */
public enum PinReason {
  /** The block is popular now, or a root above it is. */
  DEMAND,

  /** The block is part of a version of a followed site. From here on it is served as a site's. */
  SITE,

  /** A publisher has uploaded the block, which may be the only copy. */
  UPLOAD
}
