/**
 * What publishers may ask of a cache. {@link io.startrail.cache.upload.api.Publishing} is all that
 * the publishers' endpoint sees, whichever tool is calling.
 */
@NullMarked
package io.startrail.cache.upload.api;

import org.jspecify.annotations.NullMarked;
