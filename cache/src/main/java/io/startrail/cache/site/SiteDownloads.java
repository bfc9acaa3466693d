package io.startrail.cache.site;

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
   * @param claimedBytes the most that its link says it weighs, or 0
   */
  record Request(
      Cid root, Cid cid, @Nullable Cid parent, String path, List<PeerId> first, int claimedBytes) {}

  /** Calls back once, after the store has taken or refused the block: its bytes, or null. */
  void fetch(Request request, Consumer<byte @Nullable []> done);

  /** Nothing more is wanted below this root. Open fetches need not call back. */
  void cancel(Cid root);

  /** For 30 s, takes this block from this peer without storing it. The caller sends the want. */
  void expect(PeerId peer, Cid cid, Consumer<byte[]> done);
}
