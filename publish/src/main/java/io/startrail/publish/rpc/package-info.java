/**
 * The part of Kubo's RPC that deploys use, for the {@code ipfs} command and {@code
 * kubo-rpc-client}. The replies have the shapes of Kubo 0.43's.
 */
@NullMarked
package io.startrail.publish.rpc;

import org.jspecify.annotations.NullMarked;
