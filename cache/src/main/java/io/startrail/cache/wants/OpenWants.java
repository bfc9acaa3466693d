package io.startrail.cache.wants;

import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Ledger.Waiting;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.run.Timings;
import java.util.List;

/** The wants for blocks that the cache lacks: of readers, and the marked ones of other caches. */
public final class OpenWants {
  private final Ledger ledger;

  public OpenWants(int capacity) {
    ledger = new Ledger(capacity);
  }

  /** Records a want or applies a cancel. */
  public void update(PeerId peer, Want want, long now) {
    ledger.update(peer, want, now);
  }

  public void forget(PeerId peer) {
    ledger.forget(peer);
  }

  public void expire(long now) {
    ledger.forgetUnrepeatedSince(now - Timings.WANT_LIFETIME);
  }

  /** Removes and returns all wants for a block that has arrived. */
  public List<Waiting> take(Multihash key) {
    return ledger.take(key);
  }

  public List<Waiting> all(Multihash key) {
    return ledger.waitingFor(key);
  }

  public List<Waiting> ofReaders(Multihash key) {
    return all(key).stream().filter(open -> !Marks.isFromCache(open.want())).toList();
  }

  public List<Waiting> ofCaches(Multihash key) {
    return all(key).stream().filter(open -> Marks.isFromCache(open.want())).toList();
  }

  /** The mark on a cache's open want for the block, or 0 if it has none. */
  public int markOf(PeerId cache, Multihash key) {
    return ledger.find(cache, key).filter(Marks::isFromCache).map(Want::priority).orElse(0);
  }

  public int countOf(PeerId peer) {
    return ledger.wantsOf(peer).size();
  }

  public int size() {
    return ledger.size();
  }
}
