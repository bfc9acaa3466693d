package io.startrail.dag;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.dag.UnixFs.Part;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Makes the blocks of UnixFS files, directories and symlinks. Every choice is that of Kubo's {@code
 * ipfs add --cid-version=1}, so that the same content gets the same CID.
 */
public final class DagWriter {
  public static final int USUAL_LEAF_BYTES = 256 << 10;

  private static final int LINKS_PER_NODE = 174;

  /** Of a directory's names and CIDs together. One byte more, and it is sharded. */
  private static final int MOST_UNSHARDED_BYTES = 256 << 10;

  private static final Comparator<Link> BY_NAME_IN_UTF_8 =
      Comparator.comparing(link -> link.name().getBytes(UTF_8), Arrays::compareUnsigned);

  /** Takes each block as it is made: a file's leaves in order, and children before their parent. */
  public interface Sink {
    void put(Cid cid, byte[] block) throws IOException;
  }

  private final Sink sink;
  private final byte[] leaf;

  public DagWriter(int leafBytes, Sink sink) {
    if (leafBytes < 1 || leafBytes > Block.MAX_BYTES) {
      throw new IllegalArgumentException(
          "a leaf has 1 to " + Block.MAX_BYTES + " bytes, not " + leafBytes);
    }
    this.sink = sink;
    this.leaf = new byte[leafBytes];
  }

  /** Cuts bytes into raw leaves under a balanced tree. A file of one leaf is that leaf. */
  public Part file(InputStream in) throws IOException {
    List<Part> level = leaves(in);
    while (level.size() > 1) {
      level = parents(level);
    }
    return level.get(0);
  }

  /** The entries may come in any order, and their names must differ. */
  public Link directory(List<Link> entries) throws IOException {
    long bytes =
        entries.stream()
            .mapToLong(link -> link.name().getBytes(UTF_8).length + link.cid().toBytes().length)
            .sum();
    if (bytes > MOST_UNSHARDED_BYTES) {
      return shard(entries, 0);
    }
    List<Link> sorted = entries.stream().sorted(BY_NAME_IN_UTF_8).toList();
    return put(Cid.DAG_PB, UnixFs.writeDirectory(sorted), sorted);
  }

  public Link symlink(String target) throws IOException {
    return put(Cid.DAG_PB, UnixFs.writeSymlink(target), List.of());
  }

  private List<Part> leaves(InputStream in) throws IOException {
    List<Part> leaves = new ArrayList<>();
    int length;
    do {
      length = in.readNBytes(leaf, 0, leaf.length);
      if (length > 0 || leaves.isEmpty()) {
        leaves.add(new Part(put(Cid.RAW, Arrays.copyOf(leaf, length), List.of()), length));
      }
    } while (length == leaf.length);
    return leaves;
  }

  private List<Part> parents(List<Part> level) throws IOException {
    List<Part> parents = new ArrayList<>();
    for (int from = 0; from < level.size(); from += LINKS_PER_NODE) {
      List<Part> parts = level.subList(from, Math.min(level.size(), from + LINKS_PER_NODE));
      Link link = put(Cid.DAG_PB, UnixFs.writeFile(parts), parts.stream().map(Part::link).toList());
      parents.add(new Part(link, parts.stream().mapToLong(Part::fileBytes).sum()));
    }
    return parents;
  }

  /** Each level takes the next byte of a name's hash as its slot. Names that share one go lower. */
  private Link shard(List<Link> entries, int depth) throws IOException {
    if (depth == Long.BYTES) {
      throw new IOException(
          "two names in a large directory have the same hash; rename " + entries.get(0).name());
    }
    SortedMap<Integer, List<Link>> sharing = new TreeMap<>();
    for (Link entry : entries) {
      long unused = Murmur3.hash64(entry.name().getBytes(UTF_8)) << (depth * Byte.SIZE);
      int slot = (int) (unused >>> (Long.SIZE - Byte.SIZE));
      sharing.computeIfAbsent(slot, any -> new ArrayList<>()).add(entry);
    }
    SortedMap<Integer, Link> slots = new TreeMap<>();
    for (Map.Entry<Integer, List<Link>> slot : sharing.entrySet()) {
      List<Link> inSlot = slot.getValue();
      slots.put(slot.getKey(), inSlot.size() == 1 ? inSlot.get(0) : shard(inSlot, depth + 1));
    }
    return put(Cid.DAG_PB, UnixFs.writeShard(slots), List.copyOf(slots.values()));
  }

  private Link put(long codec, byte[] block, List<Link> links) throws IOException {
    Cid cid = Cid.v1(codec, HashFunction.SHA2_256.hash(block));
    sink.put(cid, block);
    long size = block.length;
    for (Link link : links) {
      size += link.size();
    }
    return new Link(cid, size, "");
  }
}
