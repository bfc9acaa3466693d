package io.startrail.cache.upload;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.SiteListing;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.Publishing;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.names.ContentPath;
import io.startrail.retrieval.client.ScopedUrl;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Has each pin followed as the site {@code /ipfs/CID}, which is what fetches, announces and shares
 * it. A site's finished versions are left out, as its name leads to the current one.
 */
final class PinnedSites {
  private static final int MOST_ORIGINS = 16;

  private PinnedSites() {}

  static List<SiteEntry> of(Ledger ledger) {
    Map<Cid, List<Pin>> byRoot = new LinkedHashMap<>();
    for (Pin pin : ledger.pins()) {
      if (isFollowed(pin)) {
        byRoot.computeIfAbsent(pin.root(), root -> new ArrayList<>()).add(pin);
      }
    }
    return byRoot.values().stream().map(pins -> entryOf(pins, ledger)).toList();
  }

  /** Who has pinned each of those, and who deployed each own site's current version. */
  static Stream<SiteListing> listings(Ledger ledger, Map<SiteLabel, Publishing.OwnSite> ownSites) {
    List<SiteListing> listings = new ArrayList<>();
    for (Pin pin : ledger.pins()) {
      SiteLabel label = pin.request().site();
      Publishing.OwnSite own = label == null ? null : ownSites.get(label);
      if (isFollowed(pin)) {
        listings.add(
            new SiteListing(
                ContentPath.of(pin.root()), SiteListing.Source.PINNED, null, pin.token()));
      } else if (own != null
          && pin.status() == Pin.Status.PINNED
          && pin.root().equals(own.root())) {
        listings.add(SiteListing.own(own.name(), String.valueOf(label), pin.token()));
      }
    }
    return listings.stream();
  }

  private static boolean isFollowed(Pin pin) {
    return pin.status() == Pin.Status.PINNING
        || (pin.status() == Pin.Status.PINNED && pin.request().site() == null);
  }

  private static SiteEntry entryOf(List<Pin> ofOneRoot, Ledger ledger) {
    List<Pin> fetching =
        ofOneRoot.stream().filter(pin -> pin.status() == Pin.Status.PINNING).toList();
    Map<PeerId, List<String>> peers = new LinkedHashMap<>();
    List<ScopedUrl> gateways = new ArrayList<>();
    fetching.stream()
        .flatMap(pin -> pin.request().origins().stream())
        .distinct()
        .forEach(origin -> addOrigin(origin, peers, gateways));
    return new SiteEntry(
        ContentPath.of(ofOneRoot.get(0).root()),
        null,
        fetching.stream().map(pin -> ledger.ownerOf(pin).quota()).max(Long::compare).orElse(null),
        peers.entrySet().stream()
            .limit(MOST_ORIGINS)
            .map(peer -> new Provider(peer.getKey(), List.copyOf(peer.getValue())))
            .toList(),
        gateways.stream().limit(MOST_ORIGINS).toList());
  }

  /** A publisher is not the operator, so it may not have the cache ask a private web server. */
  private static void addOrigin(
      String origin, Map<PeerId, List<String>> peers, List<ScopedUrl> gateways) {
    try {
      Multiaddr address = Multiaddr.parse(origin);
      PeerId peer = address.peer();
      if (address.kind().isHttp()) {
        Stream.ofNullable(ScopedUrl.of(address, Scope.PUBLIC)).forEach(gateways::add);
      } else if (peer != null && address.kind() != AddressKind.OTHER) {
        peers.computeIfAbsent(peer, id -> new ArrayList<>()).add(address.withoutPeer().toString());
      }
    } catch (IllegalArgumentException e) {
      // An origin is only a hint, and clients send all their addresses.
    }
  }
}
