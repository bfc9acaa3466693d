/**
 * How do peers connect when one of them, or both, is behind NAT? {@code Reachability} learns
 * whether this node can be dialled, and {@code Reservations} gets it relays if not. {@code
 * RelayDialer} reaches a peer through its relay, and {@code HolePunching} then makes the direct
 * connection that everything else in the node needs.
 */
@NullMarked
package io.startrail.node.nat;

import org.jspecify.annotations.NullMarked;
