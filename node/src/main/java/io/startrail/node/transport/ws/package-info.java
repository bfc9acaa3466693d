/**
 * How do browsers reach the node, and the node a peer that only HTTP's ports lead to? By a
 * WebSocket, plain or inside TLS, that carries the same bytes as a TCP connection would.
 */
@NullMarked
package io.startrail.node.transport.ws;

import org.jspecify.annotations.NullMarked;
