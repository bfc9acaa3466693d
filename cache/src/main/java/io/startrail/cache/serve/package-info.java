/**
 * Who gets it? {@link BitswapServer} answers wants, {@link Outbox} sends the blocks, and {@link
 * Greetings} tells readers of blocks that they have not asked this node for.
 */
@NullMarked
package io.startrail.cache.serve;

import org.jspecify.annotations.NullMarked;
