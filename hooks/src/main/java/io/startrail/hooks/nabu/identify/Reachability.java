package io.startrail.hooks.nabu.identify;

import io.startrail.cache.port.Reach;
import io.startrail.hooks.nabu.net.AddressLists;
import io.startrail.hooks.nabu.net.OpenConnections;
import org.jspecify.annotations.Nullable;

/** Gathers how the node stands on its network, so that a reader need not wait for Nabu. */
public final class Reachability {
  private final OpenConnections peers;
  private final OwnAddresses addresses;
  private final OwnIdentity identity;
  private final Identify identify;
  private volatile @Nullable Reach latest;

  public Reachability(
      OpenConnections peers, OwnAddresses addresses, OwnIdentity identity, Identify identify) {
    this.peers = peers;
    this.addresses = addresses;
    this.identity = identity;
    this.identify = identify;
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
            peers.dialledIn());
  }
}
