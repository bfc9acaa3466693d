package io.startrail.node;

import io.startrail.addresses.Interfaces;
import io.startrail.addresses.Multiaddr;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.transport.Transports;
import java.util.List;
import java.util.stream.Stream;

/** The bootstrap peers and the listen addresses of a node that joins the public IPFS network. */
final class PublicNetwork {
  /**
   * The list that is built into Kubo 0.43. Kubo later fetches a newer one, and this node does not.
   */
  static final List<PeerAddress> BOOTSTRAP =
      Stream.of(
              "/dnsaddr/bootstrap.libp2p.io/p2p/QmNnooDu7bfjPFoTZYxMNLWUQJyrVwtbZg5gBMjTezGAJN",
              "/dnsaddr/bootstrap.libp2p.io/p2p/QmQCU2EcMqAqQPR2i9bChDtGNJchTbq5TbXJJ16u19uLTa",
              "/dnsaddr/bootstrap.libp2p.io/p2p/QmbLHAnMoJPWSCR5Zhtx6BHJX9KiKNN6tpvbUcqanj75Nb",
              "/dnsaddr/bootstrap.libp2p.io/p2p/QmcZf59bWwK5XFi76CZX8cbJ4BhTzzA3gU1ZjYZcYW3dwt",
              "/dnsaddr/va1.bootstrap.libp2p.io/p2p/12D3KooWKnDdG3iXw9eTFijk3EWSunZcFi54Zka4wmtqtt6rPxc8",
              "/ip4/104.131.131.82/tcp/4001/p2p/QmaCpDMGvV2BGHeYERUEnRQAwe3N8SzbUtfsmvsqQLuvuJ")
          .map(Transports::parsePeer)
          .toList();

  /** This leaves the usual port, 4001, to a Kubo on the same machine. */
  private static final int PORT = 4002;

  private PublicNetwork() {}

  static List<Multiaddr> listen() {
    Multiaddr ip4 = Multiaddr.parse("/ip4/0.0.0.0/tcp/" + PORT);
    return Interfaces.hasIp6()
        ? List.of(ip4, Multiaddr.parse("/ip6/::/tcp/" + PORT))
        : List.of(ip4);
  }
}
