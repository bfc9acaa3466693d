/** Content identifiers and the Bitswap 1.2.0 wire format, with no I/O and no threads. */
@NullMarked
package io.startrail.bitswap;

import org.jspecify.annotations.NullMarked;
