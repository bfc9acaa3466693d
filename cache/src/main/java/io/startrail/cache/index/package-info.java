/**
 * What is held? The blocks ({@link io.startrail.cache.index.BlockIndex}), the files that they
 * belong to ({@link io.startrail.cache.index.Catalogue}) and when each was last used ({@link
 * io.startrail.cache.index.Recency}). All of it is in memory, and none of it decides what stays.
 */
@NullMarked
package io.startrail.cache.index;

import org.jspecify.annotations.NullMarked;
