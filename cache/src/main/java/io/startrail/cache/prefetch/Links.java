package io.startrail.cache.prefetch;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a block's links in reading order. A block that does not parse whole has none. */
final class Links {
  private Links() {}

  static boolean areImpossibleIn(@Nullable Cid cid) {
    return cid != null && cid.codec() != Cid.DAG_PB && cid.codec() != Cid.DAG_CBOR;
  }

  /** Without a CID both codecs are tried: no bytes with a link are valid in both. */
  static List<Link> of(@Nullable Cid cid, byte[] data, int limit) {
    List<Link> links = List.of();
    if (cid == null || cid.codec() == Cid.DAG_PB) {
      links = orNone(() -> DagPb.links(data, limit));
    }
    if (links.isEmpty() && (cid == null || cid.codec() == Cid.DAG_CBOR)) {
      links = orNone(() -> DagCbor.links(data, limit));
    }
    return links;
  }

  private interface Parse {
    List<Link> run() throws IOException;
  }

  private static List<Link> orNone(Parse parse) {
    try {
      return parse.run();
    } catch (IOException | MalformedException e) {
      return List.of();
    }
  }
}
