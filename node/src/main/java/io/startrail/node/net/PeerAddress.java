package io.startrail.node.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A peer, and where it is said to listen.
 *
 * @param source the scope of whoever said so, which limits what its names may resolve to
 */
public record PeerAddress(PeerId id, List<Multiaddr> addresses, Scope source) {
  /** How many addresses are kept for one peer. */
  static final int MAX_ADDRESSES = 12;

  private static final int MAX_READ = 64;
  private static final int MAX_KEPT_BYTES = 640;

  /** For addresses from the operator, who may name any. */
  public PeerAddress(PeerId id, List<Multiaddr> addresses) {
    this(id, addresses, Scope.LOOPBACK);
  }

  /** Reads a full multiaddr, or throws {@link MalformedException}. */
  public static PeerAddress parse(String text) {
    Multiaddr address = Multiaddr.parse(text);
    PeerId id = address.peer();
    if (!address.leadsToTcp()) {
      throw new MalformedException(
          "an address is /ip4, /ip6, /dns, /dns4 or /dns6 with /tcp/PORT, or a /dnsaddr");
    }
    if (id == null) {
      throw new MalformedException("a peer's address ends in /p2p/PEER_ID");
    }
    return new PeerAddress(id, List.of(address.withoutPeer()));
  }

  /**
   * The one way in for addresses from the network. It keeps a few of those that a peer of this
   * scope may give, TCP first. Other transports are kept only to be passed on.
   */
  public static List<Multiaddr> decodeAddresses(List<byte[]> encoded, Scope source) {
    List<Multiaddr> admitted = new ArrayList<>();
    for (byte[] bytes : encoded.subList(0, Math.min(encoded.size(), MAX_READ))) {
      try {
        Multiaddr address = Multiaddr.decode(bytes).withoutPeer();
        if (source.admits(address.scope()) && address.tcpPort() != 0) {
          admitted.add(address);
        }
      } catch (MalformedException unknownTransport) {
        // It says nothing against the others.
      }
    }
    admitted.sort(Comparator.comparing(address -> !address.leadsToTcp()));
    List<Multiaddr> kept = new ArrayList<>();
    int bytes = 0;
    for (Multiaddr address : admitted) {
      bytes += address.toBytes().length;
      if (kept.size() < MAX_ADDRESSES && bytes <= MAX_KEPT_BYTES && !kept.contains(address)) {
        kept.add(address);
      }
    }
    return List.copyOf(kept);
  }

  public boolean isDialable() {
    return addresses.stream().anyMatch(Multiaddr::leadsToTcp);
  }

  /** Its TCP addresses that need no resolving. */
  public List<Multiaddr> plainTcp() {
    return addresses.stream().filter(address -> address.socket() != null).toList();
  }

  public boolean isPublic() {
    return addresses.stream().anyMatch(address -> address.scope() == Scope.PUBLIC);
  }

  /** Without the addresses that are of no use to a peer of this scope, and none of its business. */
  public PeerAddress sharedWith(Scope listener) {
    return withAddresses(
        addresses.stream().filter(address -> listener.admits(address.scope())).toList());
  }

  public PeerAddress withAddresses(List<Multiaddr> others) {
    return new PeerAddress(id, others, source);
  }
}
