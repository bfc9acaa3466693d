package io.startrail.cache.site.hold;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.Placement;
import io.startrail.cache.site.follow.Target;
import io.startrail.dag.DagNode;
import io.startrail.dag.Link;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block of a site as its parent's link describes it. That is all a walk knows when it decides
 * whether to fetch the block.
 *
 * @param path below the version's root, such as /a/b.png. The parts of a file have the file's path
 * @param claimedSize the bytes of the block and all below it by the publisher's word, or 0
 * @param hasOwnPath whether a URL can name it, as with the root, a directory or a file's root
 * @param unit the key that decides which cache holds it: a small file's root, or else its own
 * @param pathToSite the directory entries still to pass, if the site is only a part of the DAG. For
 *     the site /ipfs/CID/docs/en it is [docs, en] at the root, [en] at docs and empty from en on
 */
record LinkedBlock(
    Cid cid,
    @Nullable Cid parent,
    String path,
    long claimedSize,
    Kind kind,
    boolean hasOwnPath,
    Multihash unit,
    List<String> pathToSite) {
  /** What the block is likely to be, going by its CID and its claimed size. */
  enum Kind {
    /** A directory, the root of a file of several blocks, or dag-cbor. Every cache holds these. */
    STRUCTURE,

    /** The bytes of a file. */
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

  static LinkedBlock rootOf(Target target) {
    Cid root = target.root();
    return new LinkedBlock(
        root, null, "", 0, Kind.STRUCTURE, true, root.multihash(), target.segments());
  }

  /** The size that a link claims, bounded so that no sum of claims overflows. */
  static long claimOf(Link link) {
    return Math.max(0, Math.min(link.size(), LARGEST_CLAIM));
  }

  Multihash key() {
    return cid.multihash();
  }

  /** A guess at the size of the block itself, without what lies below it. */
  int likelySize() {
    return (int) Math.max(1, Math.min(claimedSize, Block.MAX_BYTES));
  }

  Placement placementBelow(Cid root) {
    String name = hasOwnPath ? path.substring(path.lastIndexOf('/') + 1) : "";
    return new Placement(root, cid, parent == null ? null : parent.multihash(), name, 0);
  }

  /**
   * Whether a walk follows this link of the block. Inside the site it follows all. Above the site
   * it follows the next entry of the path, and a HAMT's nameless links to the shards that may hold
   * it.
   */
  boolean follows(DagNode node, Link link) {
    return pathToSite.isEmpty()
        || link.name().equals(pathToSite.get(0))
        || (link.name().isEmpty() && !(node instanceof DagNode.File));
  }

  /**
   * The block that one of this block's links points to.
   *
   * @param fileSize the size of the file that this block is part of, or -1 if it is not in a file
   */
  LinkedBlock child(Link link, long fileSize) {
    Cid child = link.cid();
    boolean named = !link.name().isEmpty();
    long size = claimOf(link);
    boolean longer = named && path.length() + link.name().length() < LONGEST_PATH;
    return new LinkedBlock(
        child,
        cid,
        longer ? path + "/" + link.name() : path,
        size,
        kindOf(child, size, named, fileSize >= 0),
        named,
        fileSize >= 0 && fileSize <= WHOLE_FILE_BYTES ? unit : child.multihash(),
        pathToSiteAfter(link));
  }

  /** Paths within dag-cbor are not followed: all below such a block is taken as the site. */
  private List<String> pathToSiteAfter(Link link) {
    if (pathToSite.isEmpty() || cid.codec() == Cid.DAG_CBOR) {
      return List.of();
    }
    return link.name().isEmpty() ? pathToSite : pathToSite.subList(1, pathToSite.size());
  }

  private Kind kindOf(Cid child, long size, boolean named, boolean inFile) {
    if (!pathToSite.isEmpty()) {
      // The way down to the site, or its top, which may be a file of one raw block.
      return Kind.STRUCTURE;
    }
    if (child.codec() != Cid.DAG_PB) {
      return child.codec() == Cid.DAG_CBOR ? Kind.STRUCTURE : Kind.DATA;
    }
    if (size == 0) {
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
