/**
 * Serves cached blocks to peers. {@link BitswapServer} answers wants, {@link Outbox} sends the
 * blocks, and {@link Greetings} sends unasked HAVEs, so that readers start to ask this node.
 */
@NullMarked
package io.startrail.cache.serve;

import org.jspecify.annotations.NullMarked;
