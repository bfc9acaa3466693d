package io.startrail.cache.site.share;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import java.util.function.Consumer;

/**
 * Catches a sibling's summary or IPNS record, which comes as a Bitswap block but is not for the
 * store.
 */
@FunctionalInterface
public interface SummaryReceiver {
  /** Calls back if the peer sends this block soon. Asking for it is up to the caller. */
  void expect(PeerId peer, Cid cid, Consumer<byte[]> done);
}
