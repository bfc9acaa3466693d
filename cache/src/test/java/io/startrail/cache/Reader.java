package io.startrail.cache;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Want;
import io.startrail.dag.Links;
import java.util.HashSet;
import java.util.Set;

/** Reads a whole DAG from one cache, each level at once. It never repeats or cancels a want. */
public final class Reader extends PlainPeer {
  private final Set<Cid> wanted = new HashSet<>();
  private final Set<Cid> missing = new HashSet<>();

  public Reader(Network network, String name, CacheNode cache) {
    super(network, name);
    link(cache);
  }

  public void read(Cid cid) {
    if (wanted.add(cid)) {
      missing.add(cid);
      tell(Want.block(cid, 1));
    }
  }

  public Set<Cid> missing() {
    return missing;
  }

  @Override
  public void receive(Network.Member from, Message message) {
    super.receive(from, message);
    for (Block block : message.blocks()) {
      Cid cid = block.identify();
      if (missing.remove(cid)) {
        Links.of(cid, block.data()).forEach(link -> read(link.cid()));
      }
    }
  }
}
