package io.startrail.hooks.nabu.bitswap;

/** The Bitswap state of one connection. */
record Session(Inlets inlets, Sender sender, Delivery delivery) {}
