package io.startrail.addresses;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** From where an address can be reached, narrowest first. The ranges are the same as Kubo's. */
public enum Scope {
  /** Wildcard, multicast and reserved addresses, which nobody dials. */
  UNROUTABLE,
  LOOPBACK,
  /** Private, link-local and carrier NAT ranges, and those for documentation and benchmarks. */
  PRIVATE,
  PUBLIC;

  private static final List<Subnet> UNROUTABLE_RANGES =
      subnets("0.0.0.0/8", "224.0.0.0/3", "::/128", "ff00::/8");
  private static final List<Subnet> PRIVATE_RANGES =
      subnets(
          "10.0.0.0/8",
          "100.64.0.0/10",
          "169.254.0.0/16",
          "172.16.0.0/12",
          "192.0.0.0/26",
          "192.0.2.0/24",
          "192.88.99.0/24",
          "192.168.0.0/16",
          "198.18.0.0/15",
          "198.51.100.0/24",
          "203.0.113.0/24",
          "2001:db8::/32");
  private static final Subnet GLOBAL_UNICAST = subnet("2000::/3");
  private static final List<String> PRIVATE_DOMAINS = List.of(".home.arpa", ".local", ".test");
  private static final List<String> UNRESOLVABLE_DOMAINS =
      List.of(".in-addr.arpa", ".ip6.arpa", ".invalid");

  public static Scope of(InetAddress ip) {
    if (ip.isLoopbackAddress()) {
      return LOOPBACK;
    }
    if (UNROUTABLE_RANGES.stream().anyMatch(range -> range.contains(ip))) {
      return UNROUTABLE;
    }
    if (PRIVATE_RANGES.stream().anyMatch(range -> range.contains(ip))) {
      return PRIVATE;
    }
    return ip instanceof Inet4Address || GLOBAL_UNICAST.contains(ip) ? PUBLIC : PRIVATE;
  }

  static Scope ofName(String name) {
    String dotted = "." + name.toLowerCase(Locale.ROOT).replaceFirst("\\.$", "");
    if (dotted.endsWith(".localhost")) {
      return LOOPBACK;
    }
    if (UNRESOLVABLE_DOMAINS.stream().anyMatch(dotted::endsWith)) {
      return UNROUTABLE;
    }
    return PRIVATE_DOMAINS.stream().anyMatch(dotted::endsWith) ? PRIVATE : PUBLIC;
  }

  /**
   * Whether an address of the given scope may be exchanged with a peer of this scope. A public peer
   * may give and get only public addresses, a LAN peer private ones too, and a peer on this machine
   * any. So a stranger can neither learn the LAN's addresses nor make this node dial them. A DNS
   * name may resolve to anything, so check again once it has been resolved.
   */
  public boolean admits(Scope address) {
    return address != UNROUTABLE && this != UNROUTABLE && address.compareTo(this) >= 0;
  }

  private static List<Subnet> subnets(String... ranges) {
    return Arrays.stream(ranges).map(Scope::subnet).toList();
  }

  private static Subnet subnet(String range) {
    String[] parts = range.split("/", -1);
    return new Subnet(IpText.parse(parts[0]), Integer.parseInt(parts[1]));
  }
}
