package io.startrail.cache.site.hold;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.cache.site.share.Assignment;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What the holder has been told of a site's origins and of the other caches that follow it. */
final class SitePeers {
  private final Supplier<SiteOrigins> origins;
  private Assignment assignment;
  private boolean settled;
  private boolean everShared;

  SitePeers(PeerId self, Supplier<SiteOrigins> origins) {
    this.origins = origins;
    assignment = Assignment.alone(self);
  }

  void onAssignment(Assignment changed) {
    assignment = changed;
    everShared |= !changed.siblings().isEmpty();
  }

  void onSettled() {
    settled = true;
  }

  Assignment assignment() {
    return assignment;
  }

  /** Whether the search for siblings has had its time. */
  boolean areSettled() {
    return settled;
  }

  /** A cache whose siblings have left goes on holding all it can, as the origin may be gone too. */
  boolean wasEverShared() {
    return everShared;
  }

  /**
   * The peers to ask first for a block: siblings that have it, to spare the publisher's uplink, or
   * else the origins. Summaries leave most structure out, but a sibling with the root holds it all.
   * Gateways are always listed, since no later step of a search would come across them.
   */
  List<PeerId> sourcesOf(Multihash key, Multihash root, boolean isStructure) {
    List<Provider> holders = assignment.holders(key);
    if (holders.isEmpty() && isStructure) {
      holders = assignment.holders(root);
    }
    Stream<PeerId> first =
        holders.isEmpty() ? origins.get().peers().stream() : holders.stream().map(Provider::peer);
    return Stream.concat(first, origins.get().gateways().stream()).toList();
  }
}
