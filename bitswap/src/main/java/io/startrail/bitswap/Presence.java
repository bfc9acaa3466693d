package io.startrail.bitswap;

/** A HAVE or a DONT_HAVE. */
public record Presence(Cid cid, boolean have) {}
