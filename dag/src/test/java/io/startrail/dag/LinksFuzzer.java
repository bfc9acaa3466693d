package io.startrail.dag;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.util.List;

/** Any bytes give a bounded list of links, and at worst a clear error from a walk. */
public final class LinksFuzzer {
  private LinksFuzzer() {}

  public static void fuzzerTestOneInput(byte[] block) {
    if (Links.of(block).size() > Links.MOST) {
      throw new AssertionError("more links than the limit");
    }
    for (long codec : List.of(Cid.DAG_PB, Cid.DAG_CBOR, Cid.DAG_JSON)) {
      Cid cid = Cid.v1(codec, Cid.ofRaw(block).multihash());
      long size = DagNode.of(cid, block) instanceof DagNode.File file ? file.size() : 0;
      visit(new PathWalk(cid, List.of("1", "x")), block);
      visit(new FileWalk(cid, size, 1, 5), block);
      visit(DagWalk.ofAll(cid), block);
    }
  }

  private static void visit(Walk walk, byte[] block) {
    try {
      walk.visit(block);
    } catch (MalformedException expected) {
      // The one failure that a walk declares.
    }
  }
}
