package io.startrail.gateway;

import io.startrail.addresses.Multiaddr;
import io.startrail.http.Request;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A routing request's {@code filter-protocols} and {@code filter-addrs}. An empty set keeps all.
 *
 * @param protocols a peer must speak one of these, such as transport-bitswap
 * @param wanted an address must have one of these parts, such as tls
 * @param unwanted an address must have none of these, which the request writes as !tls
 */
record RoutingFilters(Set<String> protocols, Set<String> wanted, Set<String> unwanted) {
  static RoutingFilters of(Request request) {
    Set<String> wanted = new HashSet<>();
    Set<String> unwanted = new HashSet<>();
    for (String name : namesIn(request.parameter("filter-addrs"))) {
      if (name.startsWith("!")) {
        unwanted.add(name.substring(1));
      } else {
        wanted.add(name);
      }
    }
    return new RoutingFilters(namesIn(request.parameter("filter-protocols")), wanted, unwanted);
  }

  boolean keepsPeer(List<String> spoken, List<Multiaddr> addresses) {
    if (!protocols.isEmpty() && Collections.disjoint(protocols, spoken)) {
      return false;
    }
    return addresses.isEmpty()
        ? (wanted.isEmpty() && unwanted.isEmpty()) || wanted.contains("unknown")
        : addresses.stream().anyMatch(this::keepsAddress);
  }

  boolean keepsAddress(Multiaddr address) {
    Set<String> parts = new HashSet<>(address.protocolNames());
    // /https and /wss are older spellings, which mean the same to a client.
    switch (address.kind()) {
      case HTTPS -> parts.addAll(List.of("https", "tls", "http"));
      case WSS -> parts.addAll(List.of("wss", "tls", "ws"));
      default -> {}
    }
    return Collections.disjoint(unwanted, parts)
        && (wanted.isEmpty() || !Collections.disjoint(wanted, parts));
  }

  private static Set<String> namesIn(String list) {
    return Arrays.stream(list.toLowerCase(Locale.ROOT).split(","))
        .map(String::strip)
        .filter(name -> !name.isEmpty())
        .collect(Collectors.toSet());
  }
}
