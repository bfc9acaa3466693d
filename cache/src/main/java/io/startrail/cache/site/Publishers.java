package io.startrail.cache.site;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.peers.Gateway;
import io.startrail.cache.port.Provider;
import io.startrail.cache.site.hold.SiteOrigins;
import io.startrail.common.Lru;
import io.startrail.names.Name;
import io.startrail.retrieval.client.ScopedUrl;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The peers that a site may come from. A publisher behind NAT cannot be dialled again, so the cache
 * keeps any connection that may be the publisher's: to the configured Origins, to the owner of an
 * IPNS key, and to the last few peers that delivered a block.
 */
final class Publishers {
  private static final int SOURCES = 4;

  private final Map<PeerId, Boolean> sources = new Lru<>(SOURCES);
  private List<Provider> origins = List.of();
  private SiteOrigins originIds = new SiteOrigins(List.of(), List.of());

  void useOrigins(List<Provider> configured, List<ScopedUrl> gateways) {
    origins = configured;
    originIds =
        new SiteOrigins(
            configured.stream().map(Provider::peer).distinct().toList(),
            gateways.stream().map(Gateway::idOf).distinct().toList());
  }

  SiteOrigins origins() {
    return originIds;
  }

  void onDelivery(PeerId source) {
    sources.put(source, true);
  }

  List<Provider> toKeep(Set<Name> names) {
    List<Provider> kept = new ArrayList<>(origins);
    sources.keySet().forEach(peer -> kept.add(new Provider(peer, List.of())));
    for (Name name : names) {
      if (name instanceof Name.Key key) {
        kept.add(new Provider(key.id(), List.of()));
      }
    }
    return kept;
  }

  List<String> dialFailures(KeptConnections connections) {
    List<String> failures = new ArrayList<>();
    for (PeerId peer : originIds.peers()) {
      String cause = connections.failureOf(peer);
      if (cause != null) {
        failures.add("its origin " + peer + " cannot be dialled: " + cause);
      }
    }
    return failures;
  }
}
