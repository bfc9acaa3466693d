package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A repo's blocks, for another process to read. It takes no lock and changes nothing, so it works
 * whether the node runs, is stopped or will not start.
 */
public final class StoredBlocks {
  private final BlockFiles files;

  public StoredBlocks(Path repo) {
    files = new BlockFiles(CacheDirectory.under(repo));
  }

  /** The verified bytes, or null if it has no file. A damaged file throws. */
  public byte @Nullable [] read(Multihash key) throws IOException {
    byte[] data = files.read(key);
    if (data == null && Files.exists(files.fileOf(key))) {
      throw new FileSystemException(
          files.fileOf(key).toString(), null, "it is damaged, and does not match its hash");
    }
    return data;
  }
}
