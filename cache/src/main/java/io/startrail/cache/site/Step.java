package io.startrail.cache.site;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.space.Placement;
import io.startrail.dag.Link;
import io.startrail.dag.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block that a walk has reached, and what its parent tells of it.
 *
 * @param claimedSize of the block and everything below it, or 0; the publisher's word
 * @param entry whether readers can name it: the root, a file's root or a directory
 * @param unit the key by which it is placed among caches, which the parts of a small file share
 * @param ahead the entries that still lie between it and the site
 */
record Step(
    Cid cid,
    @Nullable Cid parent,
    String path,
    long claimedSize,
    Kind kind,
    boolean entry,
    Multihash unit,
    List<String> ahead) {

  enum Kind {
    /** A directory, the root of a file of several blocks, or dag-cbor. Every cache holds these. */
    STRUCTURE,
    DATA,
    /** A small CIDv0 entry: a file of one block and a small directory look the same. */
    DATA_OR_DIRECTORY
  }

  /** Up to here one cache holds a whole file. Larger ones are spread, to keep the parts even. */
  private static final long WHOLE_FILE_BYTES = 4 << 20;

  /** Kubo's CIDv0 chunk, with its UnixFS wrapping. */
  private static final long V0_LEAF_BYTES = (256 << 10) + 64;

  private static final long LARGEST_CLAIM = 1L << 38;
  private static final int LONGEST_PATH = 4096;

  static Step rootOf(Target target) {
    Cid root = target.root();
    return new Step(root, null, "", 0, Kind.STRUCTURE, true, root.multihash(), target.segments());
  }

  /** Bounded, so that no sum of claims overflows. */
  static long claimOf(Link link) {
    return Math.max(0, Math.min(link.size(), LARGEST_CLAIM));
  }

  Placement placementBelow(Cid root) {
    String name = entry ? path.substring(path.lastIndexOf('/') + 1) : "";
    return new Placement(root, cid, parent == null ? null : parent.multihash(), name, 0);
  }

  Multihash key() {
    return cid.multihash();
  }

  /** On the way to a site below a directory, only its entry and a HAMT's lower shards do. */
  boolean leadsThrough(Node node, Link link) {
    return ahead.isEmpty()
        || link.name().equals(ahead.get(0))
        || (link.name().isEmpty() && !(node instanceof Node.File));
  }

  /**
   * The step behind one of this block's links.
   *
   * @param fileSize of the file that this block is part of, or -1 if it is no file's
   */
  Step child(Link link, long fileSize) {
    Cid child = link.cid();
    boolean named = !link.name().isEmpty();
    long size = claimOf(link);
    boolean longer = named && path.length() + link.name().length() < LONGEST_PATH;
    return new Step(
        child,
        cid,
        longer ? path + "/" + link.name() : path,
        size,
        kindOf(child, size, named, fileSize >= 0),
        named,
        fileSize >= 0 && fileSize <= WHOLE_FILE_BYTES ? unit : child.multihash(),
        aheadBehind(link));
  }

  /** Names within dag-cbor are not followed: all below such a block is taken as the site. */
  private List<String> aheadBehind(Link link) {
    if (ahead.isEmpty() || cid.codec() == Cid.DAG_CBOR) {
      return List.of();
    }
    return link.name().isEmpty() ? ahead : ahead.subList(1, ahead.size());
  }

  private Kind kindOf(Cid child, long size, boolean named, boolean inFile) {
    if (child.codec() != Cid.DAG_PB) {
      return child.codec() == Cid.DAG_CBOR ? Kind.STRUCTURE : Kind.DATA;
    }
    if (size == 0 || !ahead.isEmpty()) {
      return Kind.STRUCTURE;
    }
    if (inFile) {
      return size <= Block.MAX_BYTES ? Kind.DATA : Kind.STRUCTURE;
    }
    return named && child.version() == 0 && size <= V0_LEAF_BYTES
        ? Kind.DATA_OR_DIRECTORY
        : Kind.STRUCTURE;
  }
}
