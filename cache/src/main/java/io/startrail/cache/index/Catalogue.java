package io.startrail.cache.index;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which files each held block belongs to, and under what name. With this a file is evicted as a
 * whole, and a denied path can be traced to its blocks.
 *
 * <p>A block has an {@link Edge} for each place where it was found. Say that the download of a
 * directory D brings a.png, whose root F links to a leaf L. Then F has an edge with the root D, the
 * parent D and the name a.png, and is its own file. L has one with the root D, the parent F and the
 * file F. When the catalogue's memory is used up, further blocks get no edge and count as files of
 * one block.
 */
public final class Catalogue {
  private static final int MAX_EDGES_PER_BLOCK = 8;
  private static final int MAX_NAME_CHARS = 1024;
  private static final int MAX_PATH_DEPTH = 64;
  private static final int EDGE_BYTES = 48;
  private static final int FILE_BYTES = 208;
  private static final int STRING_BYTES = 40;

  private final Map<Multihash, HeldBlock> index;
  private final Map<Multihash, HeldFile> files = new HashMap<>();
  private long maxBytes;
  private long bytes;
  private int edges;

  Catalogue(Map<Multihash, HeldBlock> index) {
    this.index = index;
  }

  void limit(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** The file or directory with this root, if any block of it is held. */
  public @Nullable HeldFile file(Multihash root) {
    return files.get(root);
  }

  Collection<HeldFile> files() {
    return files.values();
  }

  public int entries() {
    return edges;
  }

  /**
   * Notes where a held block lies. Returns the entry to save, or null if nothing new was noted.
   *
   * @param sizeWithLinks the bytes of the block and all below it, or 0 if unknown
   */
  public @Nullable CatalogueEntry place(HeldBlock held, Placement at, long sizeWithLinks) {
    CatalogueEntry entry = entryFor(at, sizeWithLinks);
    return add(held, entry) ? entry : null;
  }

  /** Takes back a saved entry, unless its block is not held. */
  public void restore(CatalogueEntry entry) {
    HeldBlock held = index.get(entry.key());
    if (held != null) {
      add(held, entry);
    }
  }

  /** Counts a reader, given as a fingerprint, and the bytes it was sent, for the block's files. */
  public void addReader(HeldBlock held, long reader, boolean overHttp, int sentBytes) {
    if (!held.removed) {
      for (HeldFile file : held.filesAndRoots()) {
        if (overHttp) {
          file.httpReaders = withReader(file.httpReaders, reader);
        } else {
          file.bitswapReaders = withReader(file.bitswapReaders, reader);
        }
        file.servedBytes += sentBytes;
      }
    }
  }

  public void onSent(Multihash root, Multihash file, long sentBytes) {
    Stream.of(root, file)
        .distinct()
        .map(files::get)
        .filter(Objects::nonNull)
        .forEach(held -> held.servedBytes += sentBytes);
  }

  /**
   * Such as /images/a.png, or empty for the root itself. Null unless the block is known to have a
   * name of its own below this root.
   */
  public @Nullable String pathBelow(Cid root, HeldBlock held) {
    String path = "";
    HeldBlock block = held;
    for (int depth = 0; block != null && depth <= MAX_PATH_DEPTH; depth++) {
      if (block.key().equals(root.multihash())) {
        return path;
      }
      Edge edge = edgeBelow(root, block);
      if (edge == null || (depth == 0 && edge.name.isEmpty())) {
        return null;
      }
      path = edge.name.isEmpty() ? path : "/" + edge.name + path;
      block = parentBy(edge);
    }
    return null;
  }

  /** A named block is a file of its own, and a nameless one part of its parent's. */
  private CatalogueEntry entryFor(Placement at, long sizeWithLinks) {
    boolean isRoot = at.key().equals(at.root().multihash());
    long rootSize = Math.max(at.fileSize(), isRoot ? sizeWithLinks : 0);
    Cid file = at.root();
    long fileSize = rootSize;
    // When memory runs low no further files are told apart, as denylists need the edges more.
    if (!at.name().isEmpty() && bytes < maxBytes / 4 * 3) {
      file = at.cid();
      fileSize = sizeWithLinks;
    } else if (at.name().isEmpty() && !isRoot) {
      HeldFile inherited = fileOfParent(at);
      file = inherited == null ? file : inherited.cid;
      fileSize = inherited == null ? fileSize : inherited.size;
    }
    String name = at.name().substring(0, Math.min(at.name().length(), MAX_NAME_CHARS));
    return new CatalogueEntry(at.key(), at.root(), rootSize, file, fileSize, at.parent(), name);
  }

  /** Returns whether the entry was new, and there was room for it. */
  private boolean add(HeldBlock held, CatalogueEntry entry) {
    if (!entry.name().isEmpty() && entry.parent() != null) {
      markDirectory(entry.root(), index.get(entry.parent()));
    }
    List<Edge> earlier = new ArrayList<>();
    for (Edge edge = held.edges; edge != null; edge = edge.next) {
      if (edge.root.key().equals(entry.root().multihash())
          && Objects.equals(edge.parent, entry.parent())
          && edge.name.equals(entry.name())) {
        return false;
      }
      earlier.add(edge);
    }
    Edge replaced = edgeToReplace(entry, earlier);
    if (bytes >= maxBytes && replaced == null) {
      return false;
    }
    HeldBlock parent = entry.parent() == null ? null : index.get(entry.parent());
    Edge edge =
        new Edge(
            open(entry.root(), entry.rootSize()),
            open(entry.file(), entry.fileSize()),
            parent == null ? entry.parent() : parent.key(),
            entry.name().isEmpty() ? "" : entry.name());
    filesOf(edge).stream().filter(file -> !held.liesIn(file)).forEach(file -> file.add(held));
    if (earlier.isEmpty()) {
      held.edges = edge;
    } else {
      earlier.get(earlier.size() - 1).next = edge;
    }
    charge(edge, 1);
    if (replaced != null) {
      drop(held, replaced, earlier);
    }
    return true;
  }

  /** The block keeps its edges, so that it can still be described or put back. */
  void remove(HeldBlock held) {
    for (Edge edge = held.edges; edge != null; edge = edge.next) {
      charge(edge, -1);
    }
    held.filesAndRoots().forEach(file -> leave(held, file));
  }

  private @Nullable DistinctReaders withReader(@Nullable DistinctReaders earlier, long reader) {
    DistinctReaders readers = earlier;
    if (readers == null && bytes < maxBytes) {
      readers = new DistinctReaders();
      bytes += DistinctReaders.BYTES;
    }
    if (readers != null) {
      readers.add(reader);
    }
    return readers;
  }

  /** The edge by which a block is described: the newest that has a parent, else the newest. */
  static @Nullable Edge mainEdge(@Nullable HeldBlock held) {
    Edge main = null;
    for (Edge edge = held == null ? null : held.edges; edge != null; edge = edge.next) {
      main = main == null || main.parent == null || edge.parent != null ? edge : main;
    }
    return main;
  }

  /** Such as /ipfs/CID/images/a.png. Null where no directory above the block is known. */
  @Nullable String pathOf(HeldBlock held) {
    StringBuilder path = new StringBuilder();
    HeldBlock top = held;
    Edge edge = mainEdge(held);
    for (int depth = 0; edge != null && edge.parent != null; depth++) {
      path.insert(0, edge.name.isEmpty() ? "" : "/" + edge.name);
      top = index.get(edge.parent);
      if (top == null || depth == MAX_PATH_DEPTH) {
        return null;
      }
      edge = mainEdge(top);
    }
    Cid root = edge == null ? Cid.v1(Cid.DAG_PB, top.key()) : edge.root.cid;
    return path.isEmpty() ? null : "/ipfs/" + root + path;
  }

  private @Nullable HeldFile fileOfParent(Placement at) {
    HeldBlock parent = at.parent() == null ? null : index.get(at.parent());
    Edge edge = edgeBelow(at.root(), parent);
    return edge == null ? null : edge.file;
  }

  /** Marks an entry's parent. If that is a HAMT's shard, it goes on up to the directory's root. */
  private void markDirectory(Cid root, @Nullable HeldBlock parent) {
    HeldBlock block = parent;
    for (int depth = 0; block != null && depth < MAX_PATH_DEPTH; depth++) {
      block.directory = true;
      Edge edge = edgeBelow(root, block);
      block = edge == null || !edge.name.isEmpty() ? null : parentBy(edge);
    }
  }

  private @Nullable HeldBlock parentBy(Edge edge) {
    return edge.parent == null ? null : index.get(edge.parent);
  }

  private static @Nullable Edge edgeBelow(Cid root, @Nullable HeldBlock held) {
    for (Edge edge = held == null ? null : held.edges; edge != null; edge = edge.next) {
      if (edge.root.key().equals(root.multihash())) {
        return edge;
      }
    }
    return null;
  }

  private HeldFile open(Cid cid, long size) {
    HeldFile file = files.get(cid.multihash());
    if (file == null) {
      HeldBlock root = index.get(cid.multihash());
      file = new HeldFile(root == null ? cid : new Cid(cid.version(), cid.codec(), root.key()));
      files.put(file.key(), file);
      bytes += FILE_BYTES;
    }
    file.size = Math.max(file.size, size);
    return file;
  }

  /**
   * The edge that a new one replaces, if any. Each version of a site gives its unchanged blocks
   * another edge, so one whose root is no longer held goes first.
   */
  private @Nullable Edge edgeToReplace(CatalogueEntry entry, List<Edge> edges) {
    for (Edge edge : edges) {
      Multihash root = edge.root.key();
      if (entry.parent() != null
          && !index.containsKey(root)
          && !root.equals(entry.root().multihash())) {
        return edge;
      }
    }
    return edges.size() == MAX_EDGES_PER_BLOCK ? edges.get(0) : null;
  }

  private void drop(HeldBlock held, Edge edge, List<Edge> inOrder) {
    int at = inOrder.indexOf(edge);
    if (at == 0) {
      held.edges = edge.next;
    } else {
      inOrder.get(at - 1).next = edge.next;
    }
    charge(edge, -1);
    filesOf(edge).stream().filter(file -> !held.liesIn(file)).forEach(file -> leave(held, file));
  }

  private void leave(HeldBlock held, HeldFile file) {
    file.remove(held);
    if (file.heldBlocks == 0) {
      files.remove(file.key());
      bytes -= FILE_BYTES;
      bytes -= file.bitswapReaders == null ? 0 : DistinctReaders.BYTES;
      bytes -= file.httpReaders == null ? 0 : DistinctReaders.BYTES;
    }
  }

  private void charge(Edge edge, int sign) {
    edges += sign;
    bytes +=
        sign * (EDGE_BYTES + (edge.name.isEmpty() ? 0 : STRING_BYTES + 2L * edge.name.length()));
  }

  private static List<HeldFile> filesOf(Edge edge) {
    return edge.root.equals(edge.file) ? List.of(edge.root) : List.of(edge.root, edge.file);
  }
}
