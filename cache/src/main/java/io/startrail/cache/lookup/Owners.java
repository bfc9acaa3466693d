package io.startrail.cache.lookup;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.report.PartOf;
import io.startrail.cache.site.Sites;
import io.startrail.cache.upload.Uploads;
import io.startrail.cache.upload.api.Pin;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the sites' versions and the uploads that a block belongs to. */
public final class Owners {
  /** Of sites, and of uploads. A common file may be in hundreds. */
  private static final int MOST_LISTED = 5;

  private final Sites sites;
  private final Uploads uploads;
  private final UploadPins uploaded;

  public Owners(Sites sites, Uploads uploads, UploadPins uploaded) {
    this.sites = sites;
    this.uploads = uploads;
    this.uploaded = uploaded;
  }

  /** The roots are those that the block is known to lie below, or to have lain below. */
  List<PartOf> of(Multihash key, Set<Multihash> roots) {
    Stream<PartOf> ofSites =
        sites.search().versionsWith(key, roots).stream().sorted(Comparator.comparing(PartOf::kind));
    Stream<PartOf> ofUploads =
        uploads
            .listedPins()
            .sorted(Comparator.comparing(Pin::created).reversed())
            .filter(pin -> pin.status() == Pin.Status.PINNED && uploaded.hasBlock(pin.root(), key))
            .map(Owners::partOf);
    return Stream.concat(ofSites.limit(MOST_LISTED), ofUploads.limit(MOST_LISTED)).toList();
  }

  /** Whether a denylist keeps the block out of a site, perhaps by its path there. */
  boolean leaveOut(Multihash key) {
    return sites.search().isLeftOut(key);
  }

  private static PartOf partOf(Pin pin) {
    String label = Objects.toString(pin.request().site(), null);
    return new PartOf(PartOf.Kind.UPLOAD, label, pin.root(), pin.created(), pin.token());
  }
}
