package io.startrail.node.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.kademlia.Contact;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A peer, and where it is said to listen.
 *
 * @param source the scope of whoever said so, which limits what its names may resolve to
 */
public record PeerAddress(PeerId id, List<Multiaddr> addresses, Scope source) {
  /** How many addresses are kept for one peer. */
  static final int MAX_ADDRESSES = Contact.MAX_ADDRESSES;

  /** For addresses that the operator gave, which are trusted in any scope. */
  public PeerAddress(PeerId id, List<Multiaddr> addresses) {
    this(id, addresses, Scope.LOOPBACK);
  }

  /** Throws {@link MalformedException} unless the address ends in a peer ID. */
  public static PeerAddress of(Multiaddr address) {
    PeerId id = address.peer();
    if (id == null) {
      throw new MalformedException("a peer's address ends in /p2p/PEER_ID");
    }
    return new PeerAddress(id, List.of(address.withoutPeer()));
  }

  /** Addresses from the network, within the same limits as those that come from the DHT. */
  public static List<Multiaddr> decodeAddresses(List<byte[]> encoded, Scope source) {
    return Contact.decodeAddresses(encoded, source);
  }

  public boolean isPublic() {
    return addresses.stream().anyMatch(address -> address.scope() == Scope.PUBLIC);
  }

  /**
   * With only the addresses that a peer of this scope may be told: a public one gets no private.
   */
  public PeerAddress sharedWith(Scope listener) {
    return withAddresses(
        addresses.stream().filter(address -> listener.admits(address.scope())).toList());
  }

  /**
   * The relays that its addresses lead through, each at its own addresses, from the same source.
   */
  public List<PeerAddress> relays() {
    Map<PeerId, List<Multiaddr>> relays = new LinkedHashMap<>();
    for (Multiaddr address : addresses) {
      Multiaddr relay = address.relay();
      if (relay != null) {
        relays.computeIfAbsent(of(relay).id, first -> new ArrayList<>()).add(relay.withoutPeer());
      }
    }
    return relays.entrySet().stream()
        .map(relay -> new PeerAddress(relay.getKey(), relay.getValue(), source))
        .toList();
  }

  public PeerAddress withAddresses(List<Multiaddr> others) {
    return new PeerAddress(id, others, source);
  }
}
