package io.startrail.node.exchange;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;

/** Hears, on the event loop, of each block that arrives while the node is waiting for it. */
public interface BlockListener {
  void accepted(PeerId sender, Cid cid, int bytes);
}
