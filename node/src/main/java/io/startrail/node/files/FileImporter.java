package io.startrail.node.files;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.dag.Link;
import io.startrail.dag.UnixFs;
import io.startrail.dag.UnixFs.Part;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** Cuts bytes into raw leaves under a balanced dag-pb tree. A file of one leaf is that leaf. */
public final class FileImporter {
  /** The usual fan-out, so that the same bytes get the same CID elsewhere. */
  private static final int LINKS_PER_NODE = 174;

  /** Takes each block as it is made, children before their parent. */
  public interface Sink {
    void put(Cid cid, byte[] block) throws IOException;
  }

  private final Sink sink;
  private final List<Cid> blocks = new ArrayList<>();

  private FileImporter(Sink sink) {
    this.sink = sink;
  }

  public static StoredFile add(InputStream in, int leafBytes, Sink sink) throws IOException {
    if (leafBytes < 1 || leafBytes > Block.MAX_BYTES) {
      throw new IllegalArgumentException(
          "a leaf has 1 to " + Block.MAX_BYTES + " bytes, not " + leafBytes);
    }
    FileImporter importer = new FileImporter(sink);
    List<Part> level = importer.leaves(in, leafBytes);
    while (level.size() > 1) {
      level = importer.parents(level);
    }
    Part root = level.get(0);
    return new StoredFile(root.link().cid(), List.copyOf(importer.blocks), root.fileBytes());
  }

  private List<Part> leaves(InputStream in, int leafBytes) throws IOException {
    List<Part> leaves = new ArrayList<>();
    byte[] leaf = in.readNBytes(leafBytes);
    do {
      leaves.add(new Part(new Link(store(Cid.RAW, leaf), leaf.length, ""), leaf.length));
      leaf = in.readNBytes(leafBytes);
    } while (leaf.length > 0);
    return leaves;
  }

  private List<Part> parents(List<Part> level) throws IOException {
    List<Part> parents = new ArrayList<>();
    for (int from = 0; from < level.size(); from += LINKS_PER_NODE) {
      List<Part> children = level.subList(from, Math.min(level.size(), from + LINKS_PER_NODE));
      byte[] block = UnixFs.writeFile(children);
      long fileBytes = children.stream().mapToLong(Part::fileBytes).sum();
      long blockBytes =
          block.length + children.stream().mapToLong(part -> part.link().size()).sum();
      parents.add(new Part(new Link(store(Cid.DAG_PB, block), blockBytes, ""), fileBytes));
    }
    return parents;
  }

  private Cid store(long codec, byte[] block) throws IOException {
    Cid cid = Cid.v1(codec, HashFunction.SHA2_256.hash(block));
    sink.put(cid, block);
    blocks.add(cid);
    return cid;
  }
}
