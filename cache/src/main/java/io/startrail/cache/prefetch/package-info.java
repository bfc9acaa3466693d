/** Fetching the blocks below a popular one before they are asked for. */
@NullMarked
package io.startrail.cache.prefetch;

import org.jspecify.annotations.NullMarked;
