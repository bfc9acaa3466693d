package io.startrail.node.files;

import io.startrail.bitswap.Cid;
import io.startrail.dag.DagWriter;
import io.startrail.dag.UnixFs.Part;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** Stores a file's blocks, and lists them. */
public final class FileImporter {
  private FileImporter() {}

  public static StoredFile add(InputStream in, int leafBytes, DagWriter.Sink store)
      throws IOException {
    List<Cid> blocks = new ArrayList<>();
    DagWriter.Sink listing =
        (cid, block) -> {
          store.put(cid, block);
          blocks.add(cid);
        };
    Part root = new DagWriter(leafBytes, listing).file(in);
    return new StoredFile(root.link().cid(), List.copyOf(blocks), root.fileBytes());
  }
}
