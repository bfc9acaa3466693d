package io.startrail.agent.mdns;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Subnet;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A link on which mDNS runs: the directly attached network of one interface, in one IP family.
 *
 * @param subnets each has this machine's own address as its base
 */
record LocalLink(int interfaceIndex, String name, boolean isIpv4, List<Subnet> subnets) {
  private static final int MAX_LINKS = 16;
  private static final int MAX_ANNOUNCED = 4;

  static List<LocalLink> all() throws SocketException {
    List<LocalLink> links = new ArrayList<>();
    for (NetworkInterface card : Collections.list(NetworkInterface.getNetworkInterfaces())) {
      if (card.isUp() && card.supportsMulticast() && !card.isLoopback() && !card.isPointToPoint()) {
        links.add(of(card, true));
        links.add(of(card, false));
      }
    }
    return links.stream().filter(link -> !link.subnets.isEmpty()).limit(MAX_LINKS).toList();
  }

  boolean isNeighbour(InetAddress source) {
    return source.isLinkLocalAddress() || contains(source);
  }

  /**
   * Only addresses on this link are dialled, so that an mDNS answer cannot point the node at
   * another network.
   */
  boolean mayDial(Multiaddr address) {
    InetSocketAddress socket = address.withoutPeer().socket();
    return socket != null && socket.getPort() > 0 && contains(socket.getAddress());
  }

  /** Where neighbours reach a node that listens on these addresses. */
  List<InetSocketAddress> reachableAt(List<Multiaddr> listening) {
    List<InetSocketAddress> sockets = new ArrayList<>();
    for (Multiaddr address : listening) {
      InetSocketAddress bound = address.socket();
      for (Subnet subnet : subnets) {
        if (bound != null && covers(bound.getAddress(), subnet.base())) {
          sockets.add(new InetSocketAddress(subnet.base(), bound.getPort()));
        }
      }
    }
    return sockets.stream().distinct().limit(MAX_ANNOUNCED).toList();
  }

  private boolean contains(InetAddress ip) {
    return subnets.stream().anyMatch(subnet -> subnet.contains(ip));
  }

  // The JVM's IPv6 wildcard takes IPv4 too, and is what Nabu reports for 0.0.0.0.
  private boolean covers(InetAddress bound, InetAddress own) {
    return bound.equals(own)
        || (bound.isAnyLocalAddress() && (isIpv4 || bound instanceof Inet6Address));
  }

  // An IPv6 link-local address needs a zone, which means nothing to another machine.
  private static LocalLink of(NetworkInterface card, boolean ipv4) {
    List<Subnet> subnets =
        card.getInterfaceAddresses().stream()
            .filter(own -> ipv4 == own.getAddress() instanceof Inet4Address)
            .filter(
                own -> !(own.getAddress() instanceof Inet6Address ip && ip.isLinkLocalAddress()))
            .map(own -> new Subnet(own.getAddress(), own.getNetworkPrefixLength()))
            .toList();
    return new LocalLink(card.getIndex(), card.getName(), ipv4, subnets);
  }
}
