package io.startrail.node;

import io.startrail.addresses.Interfaces;
import io.startrail.addresses.Multiaddr;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.transport.Transports;
import java.util.List;
import java.util.stream.Stream;

/**
 * The bootstrap peers, the router and the listen addresses of a node that joins the public IPFS
 * network.
 */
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

  /** The indexer that Kubo 0.43 asks beside the DHT. Some pinning services are known only there. */
  static final String ROUTER = "https://cid.contact/routing/v1/providers";

  /** This leaves the usual port, 4001, to a Kubo on the same machine. */
  private static final int PORT = 4002;

  private PublicNetwork() {}

  /** For a config that names no address. Its operator may have opened only the TCP port. */
  static List<Multiaddr> onTcp() {
    return onWildcards("/tcp/" + PORT);
  }

  /** For the config of a new repo. */
  static List<Multiaddr> onEveryTransport() {
    return onWildcards("/tcp/" + PORT, "/udp/" + PORT + "/quic-v1", "/tcp/" + PORT + "/ws");
  }

  private static List<Multiaddr> onWildcards(String... transports) {
    List<String> hosts =
        Interfaces.hasIp6() ? List.of("/ip4/0.0.0.0", "/ip6/::") : List.of("/ip4/0.0.0.0");
    return Stream.of(transports)
        .flatMap(transport -> hosts.stream().map(host -> Multiaddr.parse(host + transport)))
        .toList();
  }
}
