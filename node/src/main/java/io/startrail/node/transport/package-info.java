/**
 * Which transports does the node have? {@link io.startrail.node.transport.Transports} lists them.
 *
 * <p>A transport is one package below this one, which implements the interfaces in {@code api}. If
 * it gives a plain byte stream, as {@code tcp} and {@code ws} do, it passes that to {@code upgrade}
 * for encryption and for the streams of {@code yamux}. If it has both of its own, as {@code quic}
 * does, it implements {@code Connection} and {@code Stream} itself.
 */
@NullMarked
package io.startrail.node.transport;

import org.jspecify.annotations.NullMarked;
