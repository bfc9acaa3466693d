package io.startrail.it.faults;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Repo;
import io.startrail.node.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Fills the repo of a host that is not running. */
public final class Repos {
  private Repos() {}

  /** A block of the host's own. Serving it shows that the host works, whatever the agent does. */
  public static Cid putInHost(Repo repo, byte[] block) throws IOException {
    try (Node node = Node.start(repo.path())) {
      return node.put(block);
    }
  }

  public static Cid putInCache(Repo repo, byte[] block) throws IOException {
    Cid cid = Cid.ofRaw(block);
    Path file = repo.blockFile(cid);
    if (!Files.isDirectory(file.getParent())) {
      Files.createDirectories(file.getParent());
      Files.writeString(repo.cache().resolve("version"), "1\n");
    }
    Files.write(file, block);
    return cid;
  }
}
