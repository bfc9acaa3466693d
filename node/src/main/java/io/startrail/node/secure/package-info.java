/** Peer keys and the Noise handshake. */
@NullMarked
package io.startrail.node.secure;

import org.jspecify.annotations.NullMarked;
