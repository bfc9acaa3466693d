package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Order;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Expectations;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.SiteDownloads;
import io.startrail.cache.space.Placement;
import io.startrail.common.Lru;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns what followed sites need into orders for the downloads. */
final class SiteOrders implements SiteDownloads {
  private static final int EXPECTED_BLOCKS = 256;

  private record Expected(PeerId peer, Multihash key) {}

  private final Loop loop;
  private final Downloads downloads;
  private final Expectations expectations;
  private final Map<Expected, Consumer<byte[]>> expected = new Lru<>(EXPECTED_BLOCKS);

  SiteOrders(Loop loop, Expectations expectations, Downloads downloads) {
    this.loop = loop;
    this.downloads = downloads;
    this.expectations = expectations;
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

  @Override
  public void expect(PeerId peer, Cid cid, Consumer<byte[]> done) {
    expected.put(new Expected(peer, cid.multihash()), done);
    expectations.expect(cid.multihash(), peer, loop.now());
  }

  /** Returns whether the block was an expected one, which is not for the store. */
  boolean take(PeerId peer, Cid cid, byte[] data) {
    Consumer<byte[]> done = expected.remove(new Expected(peer, cid.multihash()));
    if (done != null) {
      done.accept(data);
    }
    return done != null;
  }
}
