/**
 * How does a plain byte stream become a libp2p connection? By a Noise or TLS handshake, and then
 * yamux. It works on any Netty channel.
 */
@NullMarked
package io.startrail.node.transport.upgrade;

import org.jspecify.annotations.NullMarked;
