package io.startrail.node.transport;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Links;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.ResourceLimits;
import io.startrail.node.net.Swarm;
import io.startrail.node.secure.Identity;
import io.startrail.node.transport.tcp.TcpSockets;
import io.startrail.node.transport.tcp.TcpTransport;
import io.startrail.node.transport.upgrade.Upgrader;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The one place that names the node's transports. A new one is registered in {@link #addTo}, and
 * the other methods learn its addresses, since a config is checked before there is a node. Outside
 * the node, mDNS, the reachability check and a site's {@code Origins} take only TCP addresses.
 */
public final class Transports {
  private static final Pattern UNSUPPORTED = Pattern.compile("/(udp|ws|wss|tls|p2p-circuit)(/|$)");

  private Transports() {}

  /** Gives the swarm every transport. Call it before the swarm listens or dials. */
  public static void addTo(Swarm swarm, Loop loop, Identity identity, @Nullable Links links) {
    Upgrader upgrader = new Upgrader(loop, identity);
    TcpSockets sockets = new TcpSockets(loop, ResourceLimits.SOCKETS);
    swarm.addTransport(new TcpTransport(identity.id(), sockets, upgrader, links));
  }

  /**
   * Reads a full multiaddr that the operator gave. Throws {@link MalformedException} unless one of
   * the transports can dial it.
   */
  public static PeerAddress parsePeer(String text) {
    Multiaddr address = Multiaddr.parse(text);
    if (!address.leadsToTcp()) {
      throw new MalformedException(
          "an address is /ip4, /ip6, /dns, /dns4 or /dns6 with /tcp/PORT, or a /dnsaddr");
    }
    return PeerAddress.of(address);
  }

  /** Throws {@link MalformedException} unless one of the transports can listen there. */
  public static Multiaddr parseListenAddress(String text) {
    Multiaddr address = Multiaddr.parse(text).withoutPeer();
    if (address.socket() == null) {
      throw new MalformedException("an address is /ip4/IP/tcp/PORT or /ip6/IP/tcp/PORT");
    }
    return address;
  }

  /** Null unless the address is of a transport that Kubo has and this node lacks. */
  public static @Nullable String whyUnsupported(String address) {
    return UNSUPPORTED.matcher(address).find() ? "not plain TCP" : null;
  }
}
