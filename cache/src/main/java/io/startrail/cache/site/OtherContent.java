package io.startrail.cache.site;

import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import java.util.List;

/**
 * Under SitesOnly, withholds the blocks that belong to no followed site: those of a removed site,
 * and those cached before the option was set. They stay on disk until their room is needed, so a
 * slip in the config loses nothing. A site's walk releases any that it comes across.
 */
final class OtherContent {
  private final BlockIndex index;
  private final Pins pins;
  private boolean withholding;
  private boolean siteRemoved;

  OtherContent(BlockIndex index, Pins pins) {
    this.index = index;
    this.pins = pins;
  }

  boolean isWithheld() {
    return withholding;
  }

  void onSiteRemoved() {
    siteRemoved = true;
  }

  /**
   * Goes through the index if the option has changed or a site has gone. A new version of a site is
   * no such occasion, as readers ask for the old one for as long as they have its name cached.
   */
  void tick(boolean sitesOnly, List<Site> sites) {
    if (sitesOnly != withholding || (sitesOnly && siteRemoved)) {
      withholding = sitesOnly;
      index.iterator().forEachRemaining(held -> held.withhold(sitesOnly && !isOf(sites, held)));
    }
    siteRemoved = false;
  }

  private boolean isOf(List<Site> sites, HeldBlock held) {
    return pins.isPinnedFor(held.key(), PinReason.SITE)
        || sites.stream().anyMatch(site -> site.holder().contains(held.key()));
  }
}
