package io.startrail.bitswap;

/** A peer's answer to whether it has a block: a HAVE or a DONT_HAVE. */
public record Presence(Cid cid, boolean have) {}
