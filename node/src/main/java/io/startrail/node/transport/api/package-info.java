/**
 * What does the swarm need of a transport? A {@code Transport} makes connections, a {@code
 * Connection} carries streams, and a {@code Stream} carries bytes. Every call and callback is on
 * the node's event loop, unless its comment says otherwise.
 */
@NullMarked
package io.startrail.node.transport.api;

import org.jspecify.annotations.NullMarked;
