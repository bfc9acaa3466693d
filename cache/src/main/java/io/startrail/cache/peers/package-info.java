/**
 * Whom do we know: round trips and speeds, which peers are caches or gateways, dialling and
 * provider searches.
 */
@NullMarked
package io.startrail.cache.peers;

import org.jspecify.annotations.NullMarked;
