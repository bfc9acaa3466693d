package io.startrail.node.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.node.transport.api.Endpoint;
import io.startrail.node.transport.api.Transport;
import java.io.IOException;
import java.net.Inet6Address;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Has the transports listen at a node's addresses, and remembers the failures for another try. */
final class Listeners {
  private final TransportTable transports;
  private final Transport.Acceptor acceptor;
  private final List<Multiaddr> wanted = new ArrayList<>();
  private final Map<Multiaddr, Endpoint> bound = new LinkedHashMap<>();
  private volatile Map<String, String> failures = Map.of();

  Listeners(TransportTable transports, Transport.Acceptor acceptor) {
    this.transports = transports;
    this.acceptor = acceptor;
  }

  void add(List<Multiaddr> addresses) {
    wanted.addAll(addresses);
    bindMissing();
  }

  void bindMissing() {
    Map<String, String> failed = new LinkedHashMap<>();
    // In Java the IPv6 wildcard takes its port on IPv4 too, so it fails if IPv4 was bound first.
    List<Multiaddr> ip6WildcardFirst = new ArrayList<>(wanted);
    ip6WildcardFirst.sort(Comparator.comparing(address -> !isIp6Wildcard(address)));
    for (Multiaddr address : ip6WildcardFirst) {
      try {
        if (!bound.containsKey(address)) {
          bound.put(address, bind(address));
        }
      } catch (IOException e) {
        failed.put(address.toString(), String.valueOf(e.getMessage()));
      }
    }
    failures = Collections.unmodifiableMap(failed);
  }

  private Endpoint bind(Multiaddr address) throws IOException {
    Transport transport = transports.forResolved(address);
    if (transport == null) {
      throw new IOException("it is no " + transports.names() + " address without a name");
    }
    return transport.listen(address, acceptor);
  }

  private static boolean isIp6Wildcard(Multiaddr address) {
    return address.ip() instanceof Inet6Address ip && ip.isAnyLocalAddress();
  }

  /** In the order in which they were asked for, with their real ports. */
  List<Endpoint> bound() {
    return wanted.stream().distinct().map(bound::get).filter(Objects::nonNull).toList();
  }

  /** The addresses that are not bound, each with the cause. For any thread. */
  Map<String, String> failures() {
    return failures;
  }
}
