package io.startrail.cache;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.Order;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Outcome;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.hold.SiteDownloads;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns what followed sites need into orders for the downloads. */
final class SiteOrders implements SiteDownloads {

  private final Loop loop;
  private final Admission admission;
  private final Downloads downloads;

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
            request.claimedBytes());
    Outcome.Listener listener = outcome -> done.accept(outcome.data());
    if (downloads.order(order, listener) != null) {
      loop.post(() -> done.accept(null));
    }
    return () -> downloads.withdraw(listener, order.key());
  }

  @Override
  public void forgetFailures(Predicate<Multihash> blocks) {
    admission.forgetFailures(blocks);
  }
}
