/** What the cache holds and what it would give up: files, demand, pins and eviction. No I/O. */
@NullMarked
package io.startrail.cache.space;

import org.jspecify.annotations.NullMarked;
