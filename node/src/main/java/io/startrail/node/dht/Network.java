package io.startrail.node.dht;

import io.startrail.node.net.Protocol;

/** Kubo's two DHTs. They speak alike and share no peer table, record or value. */
enum Network {
  /** Private swarms of Nabu and Helia use this one too, so it takes peers at any address. */
  PUBLIC("/ipfs/kad/1.0.0"),
  LAN("/ipfs/lan/kad/1.0.0");

  @SuppressWarnings("ImmutableEnumChecker") // Its supplier has no state.
  final Protocol protocol;

  Network(String id) {
    this.protocol = Protocol.prefixed(id, DhtMessage.MAX_BYTES);
  }
}
