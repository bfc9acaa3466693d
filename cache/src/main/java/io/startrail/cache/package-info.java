/**
 * One node's cache. {@link io.startrail.cache.Cache} is what the agent starts and stops. To read
 * the code, begin at {@code Engine}, which is the path from a request to a served block. {@code
 * Gate} and {@code MessageRouter} bring the host's events to it, and {@code Assembly} builds its
 * parts.
 */
@NullMarked
package io.startrail.cache;

import org.jspecify.annotations.NullMarked;
