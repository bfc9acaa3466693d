package io.startrail.cache.announce;

import io.startrail.cache.port.Provider;

/** A DHT server that answered a walk. A later walk makes a new object, so failures lapse. */
final class DhtServer {
  final Provider provider;
  final long position;

  /** Whether it has only addresses that no stranger can dial. */
  final boolean local;

  /** It failed to take a record, and gets no further ones. */
  boolean failed;

  DhtServer(Provider provider) {
    this.provider = provider;
    position = Prefix.positionOf(provider.peer().multihash());
    local =
        !provider.addresses().isEmpty() && !PublicAddresses.anyMayBePublic(provider.addresses());
  }
}
