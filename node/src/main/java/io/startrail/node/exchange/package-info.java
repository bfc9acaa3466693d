/** The Bitswap client and server. */
@NullMarked
package io.startrail.node.exchange;

import org.jspecify.annotations.NullMarked;
