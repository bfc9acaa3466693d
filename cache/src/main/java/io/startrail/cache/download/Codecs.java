package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Node;

/** A DHT request names no codec, so a block that was ordered by one is named by its bytes. */
public final class Codecs {
  private Codecs() {}

  public static long guess(byte[] block) {
    Node node = Node.of(block);
    if (node instanceof Node.Linked linked) {
      return linked.codec();
    }
    return node instanceof Node.Leaf ? Cid.RAW : Cid.DAG_PB;
  }
}
