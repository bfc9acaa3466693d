/**
 * Where does any name point? {@link io.startrail.cache.resolve.NameResolver} answers once, for a
 * gateway's client or the operator, where {@code site.follow} keeps asking for a site. It knows
 * nothing of blocks.
 */
@NullMarked
package io.startrail.cache.resolve;

import org.jspecify.annotations.NullMarked;
