package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.download.Expectations;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.share.SummaryReceiver;
import io.startrail.common.Lru;
import java.util.Map;
import java.util.function.Consumer;

/** Picks the summaries that sites have asked their siblings for out of the blocks that arrive. */
final class ExpectedSummaries implements SummaryReceiver {
  private static final int MOST_EXPECTED = 256;

  private record Expected(PeerId peer, Multihash key) {}

  private final Loop loop;
  private final Expectations expectations;
  private final Map<Expected, Consumer<byte[]>> expected = new Lru<>(MOST_EXPECTED);

  ExpectedSummaries(Loop loop, Expectations expectations) {
    this.loop = loop;
    this.expectations = expectations;
  }

  @Override
  public void expect(PeerId peer, Cid cid, Consumer<byte[]> done) {
    expected.put(new Expected(peer, cid.multihash()), done);
    expectations.expect(cid.multihash(), peer, loop.now());
  }

  /** Returns whether the block was an expected summary, which is not for the store. */
  boolean take(PeerId peer, Cid cid, byte[] data) {
    Consumer<byte[]> done = expected.remove(new Expected(peer, cid.multihash()));
    if (done != null) {
      done.accept(data);
    }
    return done != null;
  }
}
