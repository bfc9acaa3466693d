package io.startrail.node;

import io.startrail.addresses.Scope;
import io.startrail.common.LogLines;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.node.nat.Reachability;
import io.startrail.node.net.Swarm;

/**
 * {@code Routing.Type} {@code auto}: serves the public DHT only while public peers can dial in. A
 * server that nobody can reach takes a place in routing tables, and costs each walk that meets it a
 * timeout.
 */
final class DhtAutoMode {
  private final Swarm swarm;
  private final Reachability reachability;
  private final Runnable onOffered;
  private boolean offered;
  private boolean warned;

  private DhtAutoMode(Swarm swarm, Reachability reachability, Runnable onOffered) {
    this.swarm = swarm;
    this.reachability = reachability;
    this.onOffered = onOffered;
    this.offered = mayBeDialled();
  }

  /** Call this once the swarm listens. The callback runs whenever the node becomes a server. */
  static void start(Swarm swarm, Reachability reachability, Runnable onOffered) {
    DhtAutoMode mode = new DhtAutoMode(swarm, reachability, onOffered);
    swarm.restrict(DhtNetwork.PUBLIC.protocol(), mode::isOfferedTo);
    reachability.onReview(mode::review);
  }

  /**
   * Peers on private addresses are served even when public ones are not, because a private swarm of
   * Nabu or Helia has no other DHT. That stops once the node announces a public address, since a
   * Kubo on the LAN would then pass it on to the public network as a server.
   */
  private boolean isOfferedTo(Scope peer) {
    return offered || (peer != Scope.PUBLIC && !swarm.self().isPublic());
  }

  /**
   * Without evidence, an address that only peers report is taken for a NAT's, which lets nobody in.
   */
  private boolean mayBeDialled() {
    return switch (reachability.verdict()) {
      case DIALLABLE -> true;
      case UNDIALLABLE -> false;
      case UNKNOWN -> swarm.own().hasPublicAddressOfItsOwn();
    };
  }

  private void review() {
    if (offered != mayBeDialled()) {
      offered = !offered;
      swarm.tellPeers();
      if (offered) {
        onOffered.run();
      }
    }
    boolean undiallable = reachability.isUndiallable();
    if (undiallable && !warned) {
      LogLines.print(
          "node: public peers cannot dial in, so it does not serve the public DHT and hears no"
              + " lookups from them. Let its port through, or see Addresses.Announce.");
    }
    warned = undiallable;
  }
}
