/**
 * How does a connection pass through a relay? This is the client side of circuit relay v2. A peer
 * that nobody can dial holds a reservation at a relay, and the relay then joins a dialler's stream
 * to one of its own to that peer. The two ends shake hands through it, so the relay reads nothing.
 */
@NullMarked
package io.startrail.node.transport.relay;

import org.jspecify.annotations.NullMarked;
