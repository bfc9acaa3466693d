package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.cache.admit.Order;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.index.Placement;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.hold.SiteDownloads;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns what followed sites need into orders for the downloads. */
final class SiteOrders implements SiteDownloads {

  private final Loop loop;
  private final Downloads downloads;

  SiteOrders(Loop loop, Downloads downloads) {
    this.loop = loop;
    this.downloads = downloads;
  }

  @Override
  public void fetch(Request request, Consumer<byte @Nullable []> done) {
    Cid parent = request.parent();
    String name = request.path().substring(request.path().lastIndexOf('/') + 1);
    Placement placement =
        new Placement(
            request.root(), request.cid(), parent == null ? null : parent.multihash(), name, 0);
    Order order =
        new Order(
            placement, true, Order.Reason.SITE, null, 0, request.first(), request.claimedBytes());
    if (downloads.order(order, outcome -> done.accept(outcome.data())) != null) {
      loop.post(() -> done.accept(null));
    }
  }

  @Override
  public void cancel(Cid root) {
    downloads.cancelIf(
        order -> order.reason() == Order.Reason.SITE && order.root().equals(root.multihash()));
  }
}
