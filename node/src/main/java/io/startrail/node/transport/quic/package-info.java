/**
 * How does the node speak QUIC v1? On Netty's binding of quiche, which brings its own TLS and
 * streams. Netty's callbacks run inside calls to the native library, so whatever would close or
 * write from within one is put off to a task of its own.
 *
 * <p>It sends no stateless resets, so peers notice a crash only by their idle timeout. A connection
 * does not follow a peer to another address.
 */
@NullMarked
package io.startrail.node.transport.quic;

import org.jspecify.annotations.NullMarked;
