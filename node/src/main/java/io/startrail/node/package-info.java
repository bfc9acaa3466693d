/** A small, plain IPFS node. All of a node's state belongs to one event loop. */
@NullMarked
package io.startrail.node;

import org.jspecify.annotations.NullMarked;
