package io.startrail.cache.store;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Decision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;

/** Removes a block from a cache that no agent has open, holding the directory's lock meanwhile. */
public final class OfflinePurge {
  private OfflinePurge() {}

  /** False if the block was not held. */
  public static boolean run(Path repo, Multihash key, long auditLogMax) throws IOException {
    if (!Files.exists(CacheDirectory.under(repo))) {
      return false;
    }
    try (CacheDirectory directory = CacheDirectory.open(repo)) {
      BlockFiles files = new BlockFiles(directory);
      byte[] name = key.toBytes();
      for (BlockFiles.Found found : files.list(Byte.toUnsignedInt(name[name.length - 1]))) {
        if (found.key().equals(key)) {
          files.delete(List.of(key));
          String reason = "by the operator, while the node was stopped";
          Decision purge =
              new Decision(Instant.now(), Decision.Action.PURGED, key, found.size(), reason);
          new AuditLog(directory).append(List.of(purge), auditLogMax);
          return true;
        }
      }
      return false;
    }
  }
}
