/**
 * Serves cached blocks to peers. {@link BitswapServer} answers wants, {@link Outbox} sends the
 * blocks, and {@link Greetings} tells neighbours that a followed site is here.
 */
@NullMarked
package io.startrail.cache.serve;

import org.jspecify.annotations.NullMarked;
