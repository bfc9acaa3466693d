package io.startrail.cache.site.sign;

import io.startrail.cache.run.Loop;
import io.startrail.cache.upload.api.Refused;
import io.startrail.cache.upload.api.SiteLabel;
import io.startrail.common.Futures;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the changes of each site one at a time, in their order. Those of other sites overlap. */
final class ChangeQueue {
  private static final int MOST_CHANGES = 1024;

  private final Loop loop;

  /** A site is here while one of its changes runs, with those that wait. */
  private final Map<SiteLabel, Queue<Runnable>> waiting = new HashMap<>();

  private int open;

  ChangeQueue(Loop loop) {
    this.loop = loop;
  }

  Set<SiteLabel> busySites() {
    return waiting.keySet();
  }

  /** The callback runs in a later turn, and before the site's next change begins. */
  <T extends @Nullable Object> void add(
      SiteLabel site, Supplier<CompletableFuture<T>> change, Loop.Callback<T> done) {
    if (open >= MOST_CHANGES) {
      Refused busy = new Refused(Refused.Reason.UNAVAILABLE, "too many changes are waiting");
      loop.post(() -> done.done(null, busy));
      return;
    }
    open++;
    Runnable run =
        () ->
            Futures.when(
                CompletableFuture.completedFuture(change).thenCompose(Supplier::get),
                value -> end(site, () -> done.done(value, null)),
                failure -> end(site, () -> done.done(null, failure)));
    Queue<Runnable> queue = waiting.putIfAbsent(site, new ArrayDeque<>());
    if (queue == null) {
      run.run();
    } else {
      queue.add(run);
    }
  }

  private void end(SiteLabel site, Runnable callback) {
    loop.post(() -> loop.runEach(callback, () -> beginNext(site)));
  }

  private void beginNext(SiteLabel site) {
    open--;
    Queue<Runnable> queue = waiting.get(site);
    if (queue == null || queue.isEmpty()) {
      waiting.remove(site);
      loop.tickBy(loop.now());
    } else {
      queue.remove().run();
    }
  }
}
