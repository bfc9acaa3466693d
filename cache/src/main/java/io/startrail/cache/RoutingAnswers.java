package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.cache.index.Placement;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Reach;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.site.Sites;
import io.startrail.cache.store.Store;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Tells HTTP clients who holds a block, from what the cache knows already. Anybody may ask, so a
 * question starts no lookup and no fetch, and is no demand.
 */
final class RoutingAnswers {
  private final Loop loop;
  private final Host host;
  private final Store store;
  private final Sites sites;

  RoutingAnswers(Loop loop, Host host, Store store, Sites sites) {
    this.loop = loop;
    this.host = host;
    this.store = store;
    this.sites = sites;
  }

  /** From any thread. */
  Provider self() {
    Reach reach = host.reach();
    return new Provider(host.self(), reach == null ? List.of() : reach.announced());
  }

  /** A block that the client may not read has no providers, so that it cannot tell it is here. */
  void findProviders(Cid cid, InetAddress client, CompletableFuture<List<Provider>> result) {
    List<Provider> holders = store.denies(Placement.alone(cid)) ? List.of() : holdersOf(cid);
    if (holders.isEmpty() && !store.isLoaded()) {
      result.completeExceptionally(new IllegalStateException("the disk is being listed"));
    } else if (holders.isEmpty()) {
      result.complete(holders);
    } else {
      loop.<Boolean>call(
          () -> host.mayRead(GatewayReads.peerFor(client), cid),
          Timings.HOST_CALL,
          (allowed, failure) ->
              result.complete(Boolean.TRUE.equals(allowed) ? holders : List.of()));
    }
  }

  private List<Provider> holdersOf(Cid cid) {
    List<Provider> holders = new ArrayList<>();
    if (store.serves(cid.multihash())) {
      holders.add(self());
    }
    holders.addAll(sites.otherProviders(cid.multihash().toBytes()));
    return holders;
  }
}
