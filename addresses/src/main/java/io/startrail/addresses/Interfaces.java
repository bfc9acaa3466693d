package io.startrail.addresses;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** This machine's addresses, each with the subnet that it is on. Read again every few seconds. */
public final class Interfaces {
  private static final long MAX_AGE = SECONDS.toNanos(5);

  private static List<Subnet> known = List.of();
  private static long readAt = System.nanoTime() - MAX_AGE;

  private Interfaces() {}

  /**
   * The addresses at which a listener can be reached. One that is bound to a wildcard, such as
   * 0.0.0.0, has an address for each interface that passes the test. Any other has only its own.
   */
  public static List<Multiaddr> expand(Multiaddr bound, Predicate<InetAddress> listensOn) {
    InetAddress ip = bound.ip();
    if (ip == null || !ip.isAnyLocalAddress()) {
      return List.of(bound);
    }
    return subnets().stream().map(Subnet::base).filter(listensOn).map(bound::withIp).toList();
  }

  public static boolean has(InetAddress ip) {
    return routable().anyMatch(subnet -> subnet.base().equals(ip));
  }

  public static boolean hasIp6() {
    return routable().anyMatch(subnet -> subnet.base() instanceof Inet6Address);
  }

  /** Whether the address is in the subnet of one of the interfaces. */
  public static boolean isOnLink(InetAddress ip) {
    return routable().anyMatch(subnet -> subnet.contains(ip));
  }

  /** Every interface may have a link-local address, so one says nothing about the network. */
  private static Stream<Subnet> routable() {
    return subnets().stream().filter(subnet -> !subnet.base().isLinkLocalAddress());
  }

  private static synchronized List<Subnet> subnets() {
    if (System.nanoTime() - readAt >= MAX_AGE) {
      readAt = System.nanoTime();
      try {
        known = read();
      } catch (SocketException outOfDescriptors) {
        // The last reading stands until the next.
      }
    }
    return known;
  }

  private static List<Subnet> read() throws SocketException {
    List<Subnet> subnets = new ArrayList<>();
    for (NetworkInterface link : NetworkInterface.networkInterfaces().toList()) {
      for (InterfaceAddress address : link.getInterfaceAddresses()) {
        InetAddress ip = address.getAddress();
        int whole = 8 * ip.getAddress().length;
        int bits = address.getNetworkPrefixLength();
        subnets.add(new Subnet(ip, bits > 0 && bits < whole ? bits : whole));
      }
    }
    return List.copyOf(subnets);
  }
}
