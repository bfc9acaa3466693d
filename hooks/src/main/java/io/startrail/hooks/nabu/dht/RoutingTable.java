package io.startrail.hooks.nabu.dht;

import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.net.Link;
import java.util.List;

/** Whom one DHT's lookups start from. */
interface RoutingTable {
  String protocol();

  /** May block. */
  List<Provider> servers();

  /** Whether a peer at the far end of this connection may be asked. */
  boolean admits(Link link);

  /** The peer has answered a request. */
  default void answered(Link link) {}
}
