package io.startrail.cache.site;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Supplier;

/**
 * The parts of a site that all of its versions and walks share.
 *
 * @param denies whether a denylist covers a block of a version
 */
record Holding(
    Services services,
    Pins pins,
    Group group,
    Supplier<List<PeerId>> publishers,
    BiPredicate<Target, Step> denies) {

  /** Siblings spare the publisher's uplink. Any that has the root has the directories, or will. */
  List<PeerId> sourcesOf(Multihash key, Multihash root, boolean structure) {
    List<Provider> holders = group.assignment().holders(key);
    if (holders.isEmpty() && structure) {
      holders = group.assignment().holders(root);
    }
    return holders.isEmpty() ? publishers.get() : holders.stream().map(Provider::peer).toList();
  }
}
