/**
 * Is there room, and what goes? {@link io.startrail.cache.space.Allocator} keeps the cache within
 * its cap, and {@link io.startrail.cache.space.BlockUses} keeps the order of eviction up to date.
 * Nothing here does I/O, so a trace can be replayed through it.
 */
@NullMarked
package io.startrail.cache.space;

import org.jspecify.annotations.NullMarked;
