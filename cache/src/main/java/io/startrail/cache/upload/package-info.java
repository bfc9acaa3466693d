/**
 * What have publishers entrusted to this cache? An upload may be the only copy, so its blocks are
 * verified, synced and pinned before it is acknowledged. From then on it is a site like any other.
 */
@NullMarked
package io.startrail.cache.upload;

import org.jspecify.annotations.NullMarked;
