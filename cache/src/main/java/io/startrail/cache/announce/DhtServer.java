package io.startrail.cache.announce;

import io.startrail.cache.port.Provider;

/** A DHT server that answered a walk. Each walk makes a new one, which has not failed yet. */
final class DhtServer {
  final Provider provider;
  final long position;

  /** Whether it has only addresses that no stranger can dial. */
  final boolean local;

  /** It did not take a record, so it is passed over. */
  boolean failed;

  DhtServer(Provider provider) {
    this.provider = provider;
    position = Prefix.positionOf(provider.peer().multihash());
    local =
        !provider.addresses().isEmpty() && !PublicAddresses.anyMayBePublic(provider.addresses());
  }
}
