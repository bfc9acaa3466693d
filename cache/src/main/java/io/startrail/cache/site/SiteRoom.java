package io.startrail.cache.site;

import io.startrail.bitswap.Cid;
import io.startrail.cache.index.StorageLimit;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.pins.SiteAllowances;
import io.startrail.cache.pins.SitePins;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.site.share.Summary;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Divides what uploads leave of the watermark among the sites. A site that is itself an upload has
 * its room already, and takes no part.
 */
final class SiteRoom {
  /** Siblings' summaries may take as much memory as those of ten caches of this one's size. */
  private static final int SUMMARY_BYTES_PER_BLOCK = 32;

  private final Pins pins;
  private final UploadPins uploads;

  /** Those that got less than they need at the last division. */
  private final Set<Site> lackingRoom = new HashSet<>();

  SiteRoom(Pins pins, UploadPins uploads) {
    this.pins = pins;
    this.uploads = uploads;
  }

  /** Leaves so many more bytes to uploads than they have now. */
  void divide(List<Site> sites, long comingBytes) {
    StorageLimit watermark = pins.watermark();
    long summaryBytes = Math.max(Summary.MAX_BYTES, watermark.blocks() * SUMMARY_BYTES_PER_BLOCK);
    List<Site> sharing = new ArrayList<>();
    for (Site site : sites) {
      site.group().limitSummaries(summaryBytes / sites.size());
      Cid root = site.holder().wantedRoot();
      if (root != null && uploads.keeps(root)) {
        site.holder().allow(SitePins.UNLIMITED);
      } else {
        sharing.add(site);
      }
    }
    long uploaded = pins.pinnedFor(PinReason.UPLOAD).diskBytes() + comingBytes;
    // Each site counts a shared block, which takes its room only once.
    long counted = sharing.stream().mapToLong(site -> site.holder().diskBytes()).sum();
    long shared = counted - pins.pinnedFor(PinReason.SITE).diskBytes();
    List<SiteAllowances.Need> needs = sharing.stream().map(Site::need).toList();
    long[] shares =
        SiteAllowances.divide(Math.max(0, watermark.bytes() - uploaded + shared), needs);
    lackingRoom.clear();
    for (int i = 0; i < shares.length; i++) {
      sharing.get(i).holder().allow(shares[i]);
      if (shares[i] < needs.get(i).wanted()) {
        lackingRoom.add(sharing.get(i));
      }
    }
  }

  long yieldableBytes() {
    long pinned = lackingRoom.stream().mapToLong(site -> site.holder().diskBytes()).sum();
    return Math.min(pinned, pins.pinnedFor(PinReason.SITE).diskBytes());
  }
}
