package io.startrail.cache.site.hold;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.index.Placement;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** How sites get bytes from the cache's downloads. Calls and callbacks are on the loop's thread. */
public interface SiteDownloads {
  /**
   * One block of a site.
   *
   * @param first peers that must fail before any other is asked
   * @param claimedBytes the most that the block can weigh by its parent's link, or 0 if unknown
   * @param withSiblings whether the other blocks below its parent are likely to be requested too
   */
  record Request(Placement placement, List<PeerId> first, int claimedBytes, boolean withSiblings) {}

  /**
   * Calls back once, after the store has taken or refused the block: its bytes, or null. Returns an
   * action that withdraws this request, and leaves any other for the same block running.
   */
  Runnable fetch(Request request, Consumer<byte @Nullable []> done);

  /** Who was found for the last block of this root that nobody delivered, and why each failed. */
  @Nullable String whyMissing(Multihash root);

  /** Lets readers' requests for these blocks be fetched at once, however the last fetch ended. */
  void forgetFailures(Predicate<Multihash> blocks);
}
