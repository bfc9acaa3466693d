/**
 * The endpoint for publishers. Each package below speaks one protocol, and translates it to {@link
 * io.startrail.cache.upload.api.Publishing}.
 */
@NullMarked
package io.startrail.publish;

import org.jspecify.annotations.NullMarked;
