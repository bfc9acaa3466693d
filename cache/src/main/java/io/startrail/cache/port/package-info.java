/** The whole boundary between a host and its cache: {@link Tap} inward, {@link Host} outward. */
@NullMarked
package io.startrail.cache.port;

import org.jspecify.annotations.NullMarked;
