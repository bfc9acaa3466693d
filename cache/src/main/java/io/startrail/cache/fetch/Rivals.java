package io.startrail.cache.fetch;

import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.Want;
import java.util.ArrayList;
import java.util.List;

/**
 * The other caches with an open want for a block. One is ahead of us if it promises a copy, by a
 * claim or by relaying one, or is closer to the key by XOR. All caches agree on that order.
 */
final class Rivals {
  record Rival(Source source, int mark, boolean closer) {
    boolean promises() {
      return Marks.promises(mark);
    }
  }

  private final Ledger ledger;
  private final Sources sources;
  private final long ownPosition;

  Rivals(Ledger ledger, Sources sources, Multihash self) {
    this.ledger = ledger;
    this.sources = sources;
    this.ownPosition = Source.positionOf(self);
  }

  /** The mark on a peer's open want, or {@link Marks#NONE}. */
  int markFrom(Source source, Fetch fetch) {
    return ledger
        .find(source.peer, fetch.key)
        .filter(Marks::isFromCache)
        .map(Want::priority)
        .orElse(Marks.NONE);
  }

  List<Rival> ahead(Fetch fetch) {
    List<Rival> ahead = new ArrayList<>();
    for (Ledger.Waiting waiting : ledger.waitingFor(fetch.key)) {
      if (Marks.isFromCache(waiting.want())) {
        Source source = sources.of(waiting.peer());
        int mark = waiting.want().priority();

        boolean closer =
            Long.compareUnsigned(source.position ^ fetch.position, ownPosition ^ fetch.position)
                < 0;
        if ((Marks.promises(mark) || closer) && !source.isDistrusted()) {
          ahead.add(new Rival(source, mark, closer));
        }
      }
    }
    return ahead;
  }
}
