package io.startrail.cache.site.hold;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.announce.Announcer;
import io.startrail.cache.index.HeldBlock;
import io.startrail.cache.store.Store;
import io.startrail.dag.ImpliedBlocks;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a walk does to blocks outside its site's pins: it reads, fetches and announces them. */
final class BlockAccess {
  private final Store store;
  private final SiteDownloads downloads;
  private final Announcer announcer;

  BlockAccess(Store store, SiteDownloads downloads, Announcer announcer) {
    this.store = store;
    this.downloads = downloads;
    this.announcer = announcer;
  }

  @Nullable HeldBlock find(Multihash key) {
    return store.find(key);
  }

  boolean isBusyReading() {
    return store.isBusyReading();
  }

  void read(Multihash key, Consumer<byte @Nullable []> done) {
    store.read(key, done);
  }

  /** As {@link SiteDownloads#fetch}, but it may call back at once. */
  Runnable fetch(
      Cid root,
      LinkedBlock block,
      List<PeerId> first,
      boolean withSiblings,
      Consumer<byte @Nullable []> done) {
    byte[] implied = ImpliedBlocks.bytesOf(block.key());
    if (implied != null) {
      // Kubo does not send an empty file's block, and yet asks for it.
      store.put(
          block.placementBelow(root),
          implied,
          false,
          "an empty file of a site",
          outcome -> done.accept(implied));
      return () -> {};
    }
    int claimed = (int) Math.min(block.claimedSize(), Block.MAX_BYTES);
    return downloads.fetch(
        new SiteDownloads.Request(block.placementBelow(root), first, claimed, withSiblings), done);
  }

  @Nullable String whyMissing(Cid root) {
    return downloads.whyMissing(root.multihash());
  }

  void forgetFailures(Predicate<Multihash> blocks) {
    downloads.forgetFailures(blocks);
  }

  /** Notes in the catalogue that a held block lies below this root too. */
  void link(Cid root, LinkedBlock block) {
    store.link(block.placementBelow(root));
  }

  /**
   * Lets readers have the block. They look up only those that a URL can name, so the others need no
   * provider record.
   */
  void publish(HeldBlock block, boolean isLookedUp) {
    block.withhold(false);
    if (isLookedUp) {
      announcer.include(block);
    } else {
      announcer.defer(block);
    }
  }
}
