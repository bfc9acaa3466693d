package io.startrail.cache.upload;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.BlockIndex;
import io.startrail.cache.index.StorageLimit;
import io.startrail.cache.pins.PinReason;
import io.startrail.cache.pins.Pins;
import io.startrail.cache.pins.UploadPins;
import io.startrail.cache.site.Sites;
import io.startrail.cache.upload.api.Owner;
import io.startrail.cache.upload.api.Pin;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether uploads fit. They take the room below the watermark from what demand has cached,
 * from sites that do not fit anyway, and last from old versions. They never take it from a site
 * that fits, since its publisher may be away.
 */
final class Room {
  /** Each pin and its site list its blocks in memory, also those that it shares with others. */
  private static final int LISTED_PER_BLOCK = 2;

  private static final int MOST_PINS = 512;

  private final BlockIndex index;
  private final Pins pins;
  private final UploadPins blocks;
  private final Sites sites;
  private final SavedPins saved;
  private final Versions versions;
  private final long seed;

  Room(
      BlockIndex index,
      Pins pins,
      UploadPins blocks,
      Sites sites,
      SavedPins saved,
      Versions versions,
      long seed) {
    this.index = index;
    this.pins = pins;
    this.blocks = blocks;
    this.sites = sites;
    this.saved = saved;
    this.versions = versions;
    this.seed = seed;
  }

  /** Makes room to pin one more block, or throws. */
  void makeFor(Multihash key, int size) {
    long cost = index.footprint().ofBlock(size);
    while (!pins.isPinnedFor(key, PinReason.SITE) && !fitsBlock(cost)) {
      if (fitsBlock(cost - sites.yieldableBytes())) {
        // Dividing the room is slow, so it is done for many blocks ahead.
        sites.yieldBytes(Math.min(freeBytes() + sites.yieldableBytes(), cost + Block.MAX_BYTES));
      }
      if (!fitsBlock(cost) && !versions.dropOldest(any -> true)) {
        throw noRoom();
      }
    }
  }

  /** Makes room in memory for the lists of new roots, or throws. */
  void makeForLists(Map<Cid, Set<Multihash>> lists) {
    long added =
        lists.entrySet().stream()
            .mapToLong(list -> blocks.keeps(list.getKey()) ? 0 : list.getValue().size())
            .sum();
    while (blocks.listedBlocks() + added > mostListed()) {
      if (!versions.dropOldest(any -> true)) {
        throw new Refused(
            Refused.Reason.NO_ROOM,
            ("all pins together may list %,d blocks, shared ones too; remove earlier pins, or have"
                    + " the operator raise BlocksMax or Limits.Memory")
                .formatted(mostListed()));
      }
    }
  }

  /** Makes room in the ledger for so many more pins that are no site's versions, or throws. */
  void makeForPins(long count) {
    while (count > 0
        && saved.ledger().pins().stream().filter(Room::isCounted).count() + count > MOST_PINS) {
      Pin failed =
          saved
              .ledger()
              .withStatus(Pin.Status.FAILED)
              .findFirst()
              .orElseThrow(
                  () ->
                      new Refused(
                          Refused.Reason.NO_ROOM,
                          "a cache keeps at most %d pins; remove earlier ones, or deploy a site"
                              .formatted(MOST_PINS)));
      saved.amend(ledger -> ledger.without(failed::equals));
    }
  }

  boolean couldEverHold(long diskBytes) {
    return diskBytes <= pins.watermark().bytes();
  }

  /** The most blocks that all pins, or all open uploads, may list. */
  long mostListed() {
    return LISTED_PER_BLOCK * pins.watermark().blocks();
  }

  /** What the owner's pins take, without old versions and those that a new pin will outdate. */
  Quota quotaOf(Owner owner, @Nullable SiteLabel deployed) {
    Set<Pin> old = Set.copyOf(versions.old());
    return quotaOf(owner, pin -> !old.contains(pin) && (deployed == null || !pin.isOf(deployed)));
  }

  /** Drops old versions until all of the owner's pins fit its quota. */
  void trimTo(Owner owner) {
    boolean dropped = true;
    while (dropped && quotaOf(owner, any -> true).isExceeded()) {
      dropped = versions.dropOldest(pin -> pin.owner().equals(owner.name()));
    }
  }

  /** Drops an old version if the watermark has been lowered below what uploads take. */
  void tick() {
    if (blocks.exceedWatermark()) {
      versions.dropOldest(any -> true);
    }
  }

  Refused noRoom() {
    StorageLimit watermark = pins.watermark();
    return new Refused(
        Refused.Reason.NO_ROOM,
        isOutOfBlocks()
            ? "it does not fit: the cache pins at most %,d blocks; the operator can raise BlocksMax or Limits.Memory"
                .formatted(watermark.blocks())
            : "it does not fit beside the other uploads and sites: the cache pins at most %s; remove pins, or have the operator raise StorageMax"
                .formatted(Refusals.megabytes(watermark.bytes())));
  }

  private Quota quotaOf(Owner owner, Predicate<Pin> counts) {
    Quota quota = new Quota(index, owner.quota(), seed);
    if (owner.quota() != Owner.NO_QUOTA) {
      saved
          .ledger()
          .listed()
          .filter(pin -> pin.status() == Pin.Status.PINNED && pin.owner().equals(owner.name()))
          .filter(counts)
          .forEach(pin -> quota.countHeld(blocks.blocksOf(pin.root())));
    }
    return quota;
  }

  private long freeBytes() {
    return pins.watermark().bytes()
        - pins.pinnedFor(PinReason.SITE).diskBytes()
        - pins.pinnedFor(PinReason.UPLOAD).diskBytes();
  }

  private boolean isOutOfBlocks() {
    return pins.pinnedFor(PinReason.SITE).blocks() + pins.pinnedFor(PinReason.UPLOAD).blocks()
        >= pins.watermark().blocks();
  }

  private boolean fitsBlock(long diskBytes) {
    return diskBytes <= freeBytes() && !isOutOfBlocks();
  }

  private static boolean isCounted(Pin pin) {
    return pin.request().site() == null || pin.status() != Pin.Status.PINNED;
  }
}
