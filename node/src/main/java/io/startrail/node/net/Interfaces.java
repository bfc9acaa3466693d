package io.startrail.node.net;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.startrail.addresses.Subnet;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;

/** This machine's addresses, each with the subnet that it is on. Read again every few seconds. */
public final class Interfaces {
  private static final long MAX_AGE = SECONDS.toNanos(5);

  private static List<Subnet> known = List.of();
  private static long readAt = System.nanoTime() - MAX_AGE;

  private Interfaces() {}

  static List<InetAddress> addresses() {
    return subnets().stream().map(Subnet::base).toList();
  }

  public static boolean hasIp6() {
    return addresses().stream().anyMatch(Inet6Address.class::isInstance);
  }

  static boolean isOnLink(InetAddress ip) {
    return subnets().stream().anyMatch(subnet -> subnet.contains(ip));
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
        if (!ip.isLinkLocalAddress()) {
          subnets.add(new Subnet(ip, bits > 0 && bits < whole ? bits : whole));
        }
      }
    }
    return List.copyOf(subnets);
  }
}
