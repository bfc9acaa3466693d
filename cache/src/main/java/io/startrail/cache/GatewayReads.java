package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Order;
import io.startrail.cache.admit.Quotas;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.download.Downloads;
import io.startrail.cache.download.Outcome;
import io.startrail.cache.index.Placement;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.serve.BitswapServer;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.hold.SiteBlock;
import io.startrail.cache.store.Store;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads blocks for HTTP clients from the store, and orders those that are missing. A client's
 * address stands in for a peer ID, so its reads count as demand and draw on a quota as a peer's do.
 */
final class GatewayReads {
  private static final int OPEN_READS = 4096;

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final Store store;
  private final Quotas quotas;
  private final RequestCounter counter;
  private final Downloads downloads;
  private final DemandOrders demand;
  private final Function<Multihash, @Nullable SiteBlock> siteOf;
  private final BitswapServer.Listener onServed;
  private int open;

  GatewayReads(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Store store,
      Quotas quotas,
      Downloads downloads,
      RequestCounter counter,
      DemandOrders demand,
      Function<Multihash, @Nullable SiteBlock> siteOf,
      BitswapServer.Listener onServed) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.denylist = denylist;
    this.store = store;
    this.quotas = quotas;
    this.counter = counter;
    this.downloads = downloads;
    this.demand = demand;
    this.siteOf = siteOf;
    this.onServed = onServed;
  }

  void read(Read.Request request, CompletableFuture<Read> result) {
    if (open >= OPEN_READS) {
      result.complete(Read.of(Read.Status.BUSY));
      return;
    }
    open++;
    var unused = result.whenComplete((read, failure) -> loop.post(() -> open--));
    PeerId client = new PeerId(HashFunction.SHA2_256.hash(request.client().getAddress()));
    Placement placement = placementOf(request);
    if (settings.mode() != Mode.CACHE) {
      result.complete(Read.of(Read.Status.NOT_HELD));
    } else if (denylist.denies(request.block()) || store.denies(placement)) {
      result.complete(Read.of(Read.Status.DENIED));
    } else {
      loop.<Boolean>call(
          () -> host.mayRead(client, request.block()),
          Timings.HOST_CALL,
          (allowed, failure) -> {
            if (Boolean.TRUE.equals(allowed)) {
              readAllowed(request, client, placement, result);
            } else {
              result.complete(Read.of(Read.Status.REFUSED));
            }
          });
    }
  }

  private void readAllowed(
      Read.Request request, PeerId client, Placement placement, CompletableFuture<Read> result) {
    Multihash key = request.block().multihash();
    boolean held = store.find(key) != null;
    if (!held && !mayFetch(request)) {
      result.complete(Read.of(Read.Status.NOT_HELD));
      return;
    }
    if (request.block().equals(request.file())) {
      counter.count(client, key);
    }
    if (held) {
      store.read(key, data -> complete(client, placement, data, Read.Status.BUSY, result));
      return;
    }
    SiteBlock site = siteOf.apply(key);
    quotas.locate(client, request.client());
    Order order =
        new Order(
            placement,
            true,
            Order.Reason.GATEWAY,
            client,
            0,
            site == null ? List.of() : site.holders());
    Outcome.Listener listener =
        outcome -> complete(client, placement, outcome.data(), statusOf(outcome.event()), result);
    Event refusal = downloads.order(order, listener);
    if (refusal != null) {
      result.complete(Read.of(statusOf(refusal)));
    }
    var unused =
        result.whenComplete((read, failure) -> loop.post(() -> downloads.withdraw(listener, key)));
  }

  private void complete(
      PeerId client,
      Placement placement,
      byte @Nullable [] data,
      Read.Status otherwise,
      CompletableFuture<Read> result) {
    if (data == null) {
      result.complete(Read.of(otherwise));
    } else if (result.complete(new Read(Read.Status.OK, data))) {
      onServed.onServed(client, placement.cid().multihash(), data.length);
      demand.onRead(client, placement, data);
    }
  }

  /**
   * A miss is fetched for a followed site, for a file whose root is held, or if the config says.
   */
  private boolean mayFetch(Read.Request request) {
    if (request.cachedOnly()) {
      return false;
    }
    List<Multihash> above =
        List.of(
            request.root().multihash(), request.file().multihash(), request.block().multihash());
    return above.stream().anyMatch(key -> siteOf.apply(key) != null)
        || (!settings.get(Options.SITES_ONLY)
            && (settings.get(Options.GATEWAY_FETCH_OTHERS)
                || store.find(request.file().multihash()) != null));
  }

  private Placement placementOf(Read.Request request) {
    Placement known = demand.placementOf(request.block().multihash());
    if (known != null && known.root().equals(request.root())) {
      return known;
    }
    Cid above = request.block().equals(request.file()) ? request.root() : request.file();
    return request.block().equals(request.root())
        ? Placement.alone(request.root())
        : new Placement(request.root(), request.block(), above.multihash(), "", 0);
  }

  private static Read.Status statusOf(Event event) {
    return switch (event) {
      case SKIPPED_DENIED, FETCH_CANCELLED -> Read.Status.DENIED;
      case SKIPPED_PEER_LIMIT, SKIPPED_DISK, DROPPED_FETCH -> Read.Status.BUSY;
      case FETCH_TIMEOUT -> Read.Status.TIMED_OUT;
      default -> Read.Status.NOT_HELD;
    };
  }
}
