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
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.cache.site.hold.SiteBlock;
import io.startrail.cache.store.Store;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads blocks for HTTP clients from the store, and orders those that are missing. A client's
 * address stands in for a peer ID, so its reads count as demand and draw on a quota as a peer's do.
 *
 * <p>A peer that knows the gateway's address sends its wants here, and none by Bitswap. So a want
 * is answered as the node would there: soon, and from the host's own store too.
 */
final class GatewayReads {
  /** Hears of each block that has been read for a client. */
  @FunctionalInterface
  interface Listener {
    void onServed(PeerId client, InetAddress address, Multihash key);
  }

  private static final int OPEN_READS = 4096;
  private static final long LONGEST_TURN_WAIT = Duration.ofSeconds(30).toNanos();
  private static final long BETWEEN_ATTEMPTS = Duration.ofMillis(500).toNanos();

  /** Kubo drops a provider that takes 10 s over one block. */
  private static final long LONGEST_WANT = Duration.ofSeconds(5).toNanos();

  /** A listing waits for it, and is of use without it. */
  private static final long LONGEST_PEEK = Duration.ofSeconds(2).toNanos();

  /** A full quota or queue, and what ends an overheard order that the read had joined. */
  private static final Set<Event> WORTH_ANOTHER_ATTEMPT =
      Set.of(
          Event.SKIPPED_PEER_LIMIT,
          Event.DROPPED_FETCH,
          Event.SKIPPED_HOST_HAS,
          Event.SKIPPED_HOST_REFUSES,
          Event.FETCH_ENOUGH_COPIES);

  /** A read that has not ended. It waits for its turn until the time of its last attempt. */
  private record Pending(
      Read.Request request,
      PeerId client,
      Placement placement,
      long lastAttempt,
      CompletableFuture<Read> result) {
    Multihash key() {
      return request.block().multihash();
    }

    void end(Read.Status status) {
      result.complete(Read.of(status));
    }
  }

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
  private final Listener onServed;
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
      Listener onServed) {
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

  static PeerId peerFor(InetAddress client) {
    return new PeerId(HashFunction.SHA2_256.hash(client.getAddress()));
  }

  void read(Read.Request request, CompletableFuture<Read> result) {
    if (open >= OPEN_READS) {
      result.complete(Read.of(Read.Status.BUSY));
      return;
    }
    open++;
    var unused = result.whenComplete((read, failure) -> loop.post(() -> open--));
    PeerId client = peerFor(request.client());
    Pending pending =
        new Pending(request, client, placementOf(request), loop.now() + LONGEST_TURN_WAIT, result);
    if (!endIfForbidden(pending)) {
      loop.<Boolean>call(
          () -> host.mayRead(client, request.block()),
          Timings.HOST_CALL,
          (allowed, failure) -> {
            if (Boolean.TRUE.equals(allowed)) {
              countDemand(pending);
              begin(pending);
            } else {
              pending.end(failure == null ? Read.Status.REFUSED : Read.Status.BUSY);
            }
          });
    }
  }

  private boolean endIfForbidden(Pending read) {
    if (isDenied(read)) {
      read.end(Read.Status.DENIED);
    } else if (settings.mode() != Mode.CACHE) {
      read.end(Read.Status.BUSY);
    }
    return read.result().isDone();
  }

  private boolean isDenied(Pending read) {
    return denylist.denies(read.request().block()) || store.denies(read.placement());
  }

  private void countDemand(Pending read) {
    Read.Request request = read.request();
    boolean isRead = request.kind() != Read.Kind.PEEK && request.block().equals(request.file());
    if (isRead && (store.serves(read.key()) || mayFetch(request))) {
      counter.count(read.client(), read.key());
    }
  }

  private void begin(Pending read) {
    if (read.request().kind() == Read.Kind.PEEK && !store.serves(read.key())) {
      loop.call(
          read.result()::copy, LONGEST_PEEK, (ended, late) -> read.end(Read.Status.TIMED_OUT));
    }
    if (!read.request().isWant() || store.serves(read.key())) {
      attempt(read);
      return;
    }
    loop.call(
        read.result()::copy,
        LONGEST_WANT,
        (ended, late) -> read.end(store.isLoaded() ? Read.Status.NOT_HELD : Read.Status.BUSY));
    loop.<byte[]>call(
        () -> host.readOwn(read.request().block()),
        LONGEST_WANT,
        (data, lacking) -> {
          if (endIfForbidden(read)) {
            return;
          }
          if (data != null && read.key().matches(data)) {
            read.result().complete(new Read(Read.Status.OK, data));
          } else {
            attempt(read);
          }
        });
  }

  private void attempt(Pending read) {
    // A withheld block may be a site's that its walk has yet to reach.
    if (store.serves(read.key()) || (store.find(read.key()) != null && isOfSite(read.request()))) {
      store.read(read.key(), data -> complete(read, data, Read.Status.BUSY));
    } else if (!store.isLoaded()) {
      // The block may be on the disk, and the sites are not known yet.
      attemptLater(read);
    } else if (mayFetch(read.request())) {
      fetch(read);
    } else {
      read.end(Read.Status.NOT_HELD);
    }
  }

  private void attemptLater(Pending read) {
    if (loop.now() >= read.lastAttempt()) {
      read.end(Read.Status.BUSY);
      return;
    }
    loop.at(
        loop.now() + BETWEEN_ATTEMPTS,
        () -> {
          if (!endIfForbidden(read)) {
            attempt(read);
          }
        });
  }

  private void fetch(Pending read) {
    SiteBlock site = siteOf.apply(read.key());
    quotas.locate(read.client(), read.request().client());
    Order order =
        new Order(
            read.placement(),
            true,
            Order.Reason.GATEWAY,
            read.client(),
            0,
            site == null ? List.of() : site.holders());
    Outcome.Listener listener = outcome -> onFetchEnded(read, outcome.event(), outcome.data());
    Event refusal = downloads.order(order, listener);
    if (refusal != null) {
      onFetchEnded(read, refusal, null);
    } else {
      var unused =
          read.result()
              .whenComplete(
                  (ended, failure) -> {
                    // A want that was only too slow leaves its fetch to go on, for the next one.
                    if (ended == null || !read.request().isWant()) {
                      loop.post(() -> downloads.withdraw(listener, read.key()));
                    }
                  });
    }
  }

  private void onFetchEnded(Pending read, Event event, byte @Nullable [] data) {
    if (data == null && WORTH_ANOTHER_ATTEMPT.contains(event)) {
      attemptLater(read);
    } else {
      // Told of a failure, Kubo would stop asking for the blocks that are here, too.
      complete(read, data, read.request().isWant() ? Read.Status.NOT_HELD : statusOf(event));
    }
  }

  private void complete(Pending read, byte @Nullable [] data, Read.Status otherwise) {
    if (data == null) {
      // A new denylist cancels fetches and reads, but so do a purge and a stop.
      read.end(isDenied(read) ? Read.Status.DENIED : otherwise);
    } else if (read.result().complete(new Read(Read.Status.OK, data))
        && read.request().kind() != Read.Kind.PEEK) {
      // A response may use a part of the block or none, so its bytes are counted as it is sent.
      onServed.onServed(read.client(), read.request().client(), read.key());
      demand.onRead(read.client(), read.placement(), data);
    }
  }

  /**
   * A miss is fetched for a followed site, for a file whose root is held, or if the config says.
   */
  private boolean mayFetch(Read.Request request) {
    if (request.cachedOnly()) {
      return false;
    }
    boolean fetchesOthers =
        settings.get(Options.GATEWAY_FETCH_OTHERS) && request.kind() != Read.Kind.WANT_HAVE;
    return isOfSite(request)
        || (!settings.get(Options.SITES_ONLY) && (fetchesOthers || isOfHeldFile(request)));
  }

  /** A want names no file. Its block belongs to one if the cache has just read a link to it. */
  private boolean isOfHeldFile(Read.Request request) {
    Placement known = request.isWant() ? demand.placementOf(request.block().multihash()) : null;
    return store.find(request.file().multihash()) != null
        || (known != null && demand.isProvided(known));
  }

  private boolean isOfSite(Read.Request request) {
    return Stream.of(request.root(), request.file(), request.block())
        .anyMatch(cid -> siteOf.apply(cid.multihash()) != null);
  }

  private Placement placementOf(Read.Request request) {
    Placement known = demand.placementOf(request.block().multihash());
    if (known != null && (request.isWant() || known.root().equals(request.root()))) {
      return known;
    }
    Cid above = request.block().equals(request.file()) ? request.root() : request.file();
    return request.block().equals(request.root())
        ? Placement.alone(request.root())
        : new Placement(request.root(), request.block(), above.multihash(), "", 0);
  }

  /** However a fetch ends, it never shows that the block does not exist. */
  private static Read.Status statusOf(Event event) {
    return switch (event) {
      case FETCH_NOT_FOUND, SKIPPED_BACKOFF -> Read.Status.NOT_FOUND;
      case FETCH_TIMEOUT -> Read.Status.TIMED_OUT;
      case SKIPPED_UNSUPPORTED_HASH -> Read.Status.UNVERIFIABLE;
      default -> Read.Status.BUSY;
    };
  }
}
