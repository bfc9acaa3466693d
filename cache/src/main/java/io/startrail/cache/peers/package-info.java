/**
 * Whom do we know: round trips and speeds, which peers are caches, dialling and provider searches.
 */
@NullMarked
package io.startrail.cache.peers;

import org.jspecify.annotations.NullMarked;
