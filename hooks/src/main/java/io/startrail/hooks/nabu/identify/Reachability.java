package io.startrail.hooks.nabu.identify;

import io.startrail.cache.port.Reach;
import io.startrail.hooks.nabu.net.AddressLists;
import io.startrail.hooks.nabu.net.OpenConnections;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of the node's addresses, routing tables and inbound connections. It is taken from time
 * to time, so that the status page never has to wait for Nabu.
 */
public final class Reachability {
  private final OpenConnections peers;
  private final NabuAddresses addresses;
  private final IdentifyEditor identity;
  private final IdentifyClient identify;
  private final DhtOffer offer;
  private volatile @Nullable Reach latest;

  public Reachability(
      OpenConnections peers,
      NabuAddresses addresses,
      IdentifyEditor identity,
      IdentifyClient identify,
      DhtOffer offer) {
    this.peers = peers;
    this.addresses = addresses;
    this.identity = identity;
    this.identify = identify;
    this.offer = offer;
  }

  public @Nullable Reach latest() {
    return latest;
  }

  public void update(int routingTable, int lanRoutingTable) {
    latest =
        new Reach(
            routingTable,
            lanRoutingTable,
            AddressLists.texts(addresses.listening()),
            addresses.bindFailures(),
            AddressLists.texts(identity.version().addresses),
            identify.observed(),
            peers.dialledIn(),
            offer.isUndiallable(),
            offer.isDiallable());
  }
}
