package io.startrail.cache;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.Order;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Outcome;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.hold.SiteDownloads;
import io.startrail.common.Lru;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns what followed sites need into orders for the downloads. */
final class SiteOrders implements SiteDownloads {

  /** One for each site that there can be. */
  private static final int EXPLAINED_ROOTS = 256;

  private final Loop loop;
  private final Admission admission;
  private final Downloads downloads;
  private final Map<Multihash, String> whyMissing = new Lru<>(EXPLAINED_ROOTS);

  SiteOrders(Loop loop, Admission admission, Downloads downloads) {
    this.loop = loop;
    this.admission = admission;
    this.downloads = downloads;
  }

  @Override
  public Runnable fetch(Request request, Consumer<byte @Nullable []> done) {
    Order order =
        new Order(
            request.placement(),
            true,
            Order.Reason.SITE,
            null,
            0,
            request.first(),
            request.claimedBytes(),
            request.withSiblings());
    Outcome.Listener listener =
        outcome -> {
          if (outcome.whyMissing() != null) {
            whyMissing.put(order.root(), outcome.whyMissing());
          }
          done.accept(outcome.data());
        };
    if (downloads.order(order, listener) != null) {
      loop.post(() -> done.accept(null));
    }
    return () -> downloads.withdraw(listener, order.key());
  }

  @Override
  public @Nullable String whyMissing(Multihash root) {
    return whyMissing.get(root);
  }

  @Override
  public void forgetFailures(Predicate<Multihash> blocks) {
    admission.forgetFailures(blocks);
  }
}
