package io.startrail.it.harness;

import io.startrail.testbed.internet.Isolation;
import java.io.UncheckedIOException;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** The network that the tests run in: loopback, or the namespace made by isolated/bin/java. */
public final class Network {
  private static final String NAMESPACE_IP = "198.51.100.1";
  private static final boolean ISOLATED = onlyLoopbackWithNamespaceIp();

  /** Below the range from which the kernel picks ports. */
  private static final AtomicInteger NEXT_PORT = new AtomicInteger(20_000);

  private Network() {}

  /** The address that every node listens on. */
  public static String ip() {
    return ISOLATED ? NAMESPACE_IP : "127.0.0.1";
  }

  /** A multiaddr to listen on, with a port of the kernel's choice. */
  public static String anyPort() {
    return "/ip4/" + ip() + "/tcp/0";
  }

  /** For Nabu, which cannot report a port that it chose. Nobody else binds in our namespace. */
  public static int reservePort() {
    requireIsolation();
    return NEXT_PORT.getAndIncrement();
  }

  static void requireIsolation() {
    if (!ISOLATED) {
      throw new IllegalStateException(
          "Nabu starts mDNS, so it runs only in a network namespace: use `mvn verify`, or start"
              + " the tests with integration-tests/isolated/bin/java");
    }
  }

  private static boolean onlyLoopbackWithNamespaceIp() {
    try {
      // Those of the tests' own machines lead nowhere else.
      List<NetworkInterface> all =
          NetworkInterface.networkInterfaces()
              .filter(device -> !device.getName().startsWith(Isolation.PREFIX))
              .toList();
      return all.size() == 1
          && all.get(0).isLoopback()
          && all.get(0).inetAddresses().anyMatch(ip -> ip.getHostAddress().equals(NAMESPACE_IP));
    } catch (SocketException e) {
      throw new UncheckedIOException(e);
    }
  }
}
