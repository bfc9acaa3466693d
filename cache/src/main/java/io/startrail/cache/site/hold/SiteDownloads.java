package io.startrail.cache.site.hold;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How sites get bytes from the cache's downloads. Calls and callbacks are on the loop's thread. */
public interface SiteDownloads {
  /**
   * One block of a site.
   *
   * @param path below the root: empty, or such as /a/b.png
   * @param first peers that must fail before any other is asked
   * @param claimedBytes the most that the block can weigh by its parent's link, or 0 if unknown
   */
  record Request(
      Cid root, Cid cid, @Nullable Cid parent, String path, List<PeerId> first, int claimedBytes) {}

  /** Calls back once, after the store has taken or refused the block: its bytes, or null. */
  void fetch(Request request, Consumer<byte @Nullable []> done);

  /** Nothing more is wanted below this root. Open fetches need not call back. */
  void cancel(Cid root);
}
