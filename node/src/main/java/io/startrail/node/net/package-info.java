/**
 * Which peers is the node connected to, and how does a protocol talk to them? {@code Swarm} dials,
 * listens, identifies peers and limits their number, and {@code MessageStream} carries a protocol's
 * messages. Both work on any transport.
 */
@NullMarked
package io.startrail.node.net;

import org.jspecify.annotations.NullMarked;
