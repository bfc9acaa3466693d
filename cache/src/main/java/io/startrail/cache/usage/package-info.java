/**
 * Who has read how much, and when? {@link io.startrail.cache.usage.Usage} keeps a history of the
 * node and of each site, and saves it. It is told of readers, bytes and paths, and knows nothing of
 * blocks or of how they are sent.
 */
@NullMarked
package io.startrail.cache.usage;

import org.jspecify.annotations.NullMarked;
