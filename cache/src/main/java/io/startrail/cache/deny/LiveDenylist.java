package io.startrail.cache.deny;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;

/** The deny rules in force. A reload swaps them whole, and any thread may read them. */
public final class LiveDenylist {
  private volatile Denylist current;

  public LiveDenylist(Denylist initial) {
    current = initial;
  }

  public void use(Denylist changed) {
    current = changed;
  }

  public Denylist current() {
    return current;
  }

  public boolean hasRules() {
    return current.rules() > 0;
  }

  public boolean denies(Multihash key) {
    return current.denies(key);
  }

  /** A block is stored once for all its CIDs, so a rule against its multihash counts too. */
  public boolean denies(Cid cid) {
    Denylist rules = current;
    return rules.denies(cid.multihash()) || rules.denies(cid);
  }
}
