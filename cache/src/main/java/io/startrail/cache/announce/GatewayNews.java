package io.startrail.cache.announce;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Reach;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Notices when the node announces its gateway at a new address. A DHT server learns addresses with
 * a record, so each site's root is announced once more, and does not wait for its next cycle.
 */
final class GatewayNews {
  private final Host host;
  private final Set<Multihash> told = new HashSet<>();
  private List<String> addresses = List.of();

  GatewayNews(Host host) {
    this.host = host;
  }

  /** True once for each root and address. */
  boolean takeFor(Multihash root) {
    return !addresses.isEmpty() && told.add(root);
  }

  void tick(Predicate<Multihash> isRoot) {
    Reach reach = host.reach();
    List<String> now =
        reach == null ? List.of() : reach.announced().stream().filter(GatewayNews::isHttp).toList();
    if (!now.equals(addresses)) {
      addresses = now;
      told.clear();
    }
    told.removeIf(isRoot.negate());
  }

  private static boolean isHttp(String text) {
    return Multiaddr.tryParse(text).filter(address -> address.kind().isHttp()).isPresent();
  }
}
