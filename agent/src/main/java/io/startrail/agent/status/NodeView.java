package io.startrail.agent.status;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.report.Snapshot;
import io.startrail.cache.settings.Settings;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the endpoint may see of a node, and do to it. No method blocks. */
public interface NodeView {
  Status status();

  Settings settings();

  long hookErrors();

  /** Null where no token file could be kept; nothing can be changed then. */
  @Nullable String token();

  /** Null while the cache is not running. */
  @Nullable CompletableFuture<Snapshot> snapshot(int hottest);

  /** Null while the cache is not running. */
  @Nullable CompletableFuture<Boolean> purge(Multihash key);
}
