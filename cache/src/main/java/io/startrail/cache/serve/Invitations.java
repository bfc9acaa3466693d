package io.startrail.cache.serve;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.settings.Options;
import io.startrail.cache.wants.RecentAskers;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The readers who made a file popular looked it up before this node had it, and Kubo does not look
 * again while blocks trickle in. An unasked HAVE for a block that one waits for puts the node in
 * its session.
 */
public final class Invitations {
  /** Kubo reads ten blocks ahead, so a reader that needs none of this many needs none. */
  private static final int PER_READER_AND_FILE = 16;

  private static final int REMEMBERED = 4096;

  private record Invited(PeerId reader, Multihash root) {}

  private final Context context;
  private final Server server;
  private final RecentAskers askers;
  private final Predicate<PeerId> isCache;
  private final Map<Invited, Integer> sent;

  public Invitations(
      Context context, Server server, RecentAskers askers, Predicate<PeerId> isCache) {
    this.context = context;
    this.server = server;
    this.askers = askers;
    this.isCache = isCache;
    sent = new Lru<>(context.tableSize(REMEMBERED));
  }

  /** A block below this root has been stored. */
  public void onStored(Multihash root, Cid block) {
    for (PeerId asker : askers.of(root)) {
      if (!server.isReader(asker)
          && !isCache.test(asker)
          && sent.merge(new Invited(asker, root), 1, Integer::sum) <= PER_READER_AND_FILE
          && context.get(Options.DELIVER_TO_WAITING)
          && context.host.addressOf(asker) != null) {
        server.offer(asker, block);
      }
    }
  }
}
