/** What the cache holds and what it would give up: demand, pins and eviction order. No I/O. */
@NullMarked
package io.startrail.cache.space;

import org.jspecify.annotations.NullMarked;
