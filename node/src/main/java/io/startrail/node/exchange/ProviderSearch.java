package io.startrail.node.exchange;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Backoff;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** One session's searches of the DHT: one at a time, with growing pauses between them. */
final class ProviderSearch {
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(32);

  interface Router {
    /** Tells of each provider once it is connected. Cancelling stops the search. */
    CompletableFuture<?> connectProviders(Multihash key, Consumer<PeerId> onConnected);
  }

  private final Loop loop;
  private final Router router;
  private final Multihash root;
  private final Consumer<PeerId> onProvider;
  private final Backoff backoff = new Backoff(FIRST_PAUSE, LONGEST_PAUSE);
  private CompletableFuture<?> running = CompletableFuture.completedFuture(null);
  private Duration pause = Duration.ZERO;
  private long endedAt;
  private boolean rootIsNext;

  ProviderSearch(Loop loop, Router router, Multihash root, Consumer<PeerId> onProvider) {
    this.loop = loop;
    this.router = router;
    this.root = root;
    this.onProvider = onProvider;
  }

  /**
   * Searches for the block's providers, unless a search is running or it is too soon. Most peers
   * announce only roots, so repeated searches alternate between the block and its root.
   */
  void start(PendingBlock request) {
    boolean fresh = !request.searched && request.hasNoKnownHolder();
    if (!running.isDone() || !(fresh || loop.elapsed(endedAt, pause))) {
      return;
    }
    Multihash key = rootIsNext && !fresh ? root : request.cid.multihash();
    request.searched = true;
    rootIsNext = !key.equals(root);
    if (fresh) {
      backoff.reset();
    }
    pause = Duration.ofNanos(backoff.fail());
    running = router.connectProviders(key, onProvider);
    Futures.after(running, () -> endedAt = loop.now());
  }

  void cancel() {
    running.cancel(false);
  }
}
