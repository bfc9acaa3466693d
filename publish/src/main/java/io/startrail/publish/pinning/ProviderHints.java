package io.startrail.publish.pinning;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.cache.port.Provider;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.List;

/** A pin's origins and delegates: the addresses at which client and cache dial each other. */
public final class ProviderHints {
  /** The spec's limit for either list. */
  private static final int MOST = 20;

  private ProviderHints() {}

  /** Where this client may dial the cache. The spec wants at least one, each with the peer ID. */
  public static List<String> delegates(Provider self, InetAddress client) {
    List<String> addresses =
        self.addresses().stream()
            .flatMap(text -> Multiaddr.tryParse(text).stream())
            .filter(address -> !address.kind().isHttp() && Scope.of(client).admits(address.scope()))
            // Kubo dials them in turn, and waits for each.
            .sorted(Comparator.comparing(Multiaddr::scope).reversed())
            .map(address -> address.withPeer(self.peer()).toString())
            .toList();
    return addresses.isEmpty() ? List.of("/p2p/" + self.peer()) : likeliest(addresses);
  }

  /** Without repeats, and in their order if all fit. Otherwise, those of the widest scope. */
  static List<String> likeliest(List<String> addresses) {
    List<String> distinct = addresses.stream().distinct().toList();
    if (distinct.size() <= MOST) {
      return distinct;
    }
    record Ranked(String address, Scope scope) {}
    return distinct.stream()
        .map(text -> new Ranked(text, scopeOf(text)))
        .sorted(Comparator.comparing(Ranked::scope).reversed())
        .limit(MOST)
        .map(Ranked::address)
        .toList();
  }

  private static Scope scopeOf(String address) {
    return Multiaddr.tryParse(address).map(Multiaddr::scope).orElse(Scope.UNROUTABLE);
  }
}
