/** The libp2p transport: TCP, multistream-select, yamux, identify and ping. */
@NullMarked
package io.startrail.node.net;

import org.jspecify.annotations.NullMarked;
