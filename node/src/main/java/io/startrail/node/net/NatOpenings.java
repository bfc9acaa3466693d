package io.startrail.node.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.common.Lru;
import java.util.Collections;
import java.util.Set;

/**
 * The public addresses that the node has lately sent to. Behind NAT it sends from the port that it
 * listens on, so a connection from one of them gets in where a stranger's would not, and proves
 * nothing. A peer that is asked to dial back does so from another port.
 */
final class NatOpenings {
  /** A NAT forgets within minutes, in which the node dials fewer. */
  private static final int MAX_ADDRESSES = 4096;

  private final Set<Multiaddr> addresses = Collections.newSetFromMap(new Lru<>(MAX_ADDRESSES));

  void note(Multiaddr address) {
    if (address.scope() == Scope.PUBLIC && address.kind().isDirect()) {
      addresses.add(address.withoutPeer());
    }
  }

  boolean has(Multiaddr address) {
    return addresses.contains(address);
  }
}
