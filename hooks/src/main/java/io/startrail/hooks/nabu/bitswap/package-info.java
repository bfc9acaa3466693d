/** Bitswap on Nabu: the hook, the agent's streams, and the host's own blocks. */
@NullMarked
package io.startrail.hooks.nabu.bitswap;

import org.jspecify.annotations.NullMarked;
