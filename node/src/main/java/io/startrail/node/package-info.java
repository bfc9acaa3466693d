/**
 * A small IPFS node that knows nothing of the cache. {@link io.startrail.node.Node} is its API, and
 * all of its state belongs to one event loop.
 */
@NullMarked
package io.startrail.node;

import org.jspecify.annotations.NullMarked;
