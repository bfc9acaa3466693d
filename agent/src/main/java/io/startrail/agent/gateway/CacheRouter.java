package io.startrail.agent.gateway;

import io.startrail.agent.status.NetworkStatus;
import io.startrail.bitswap.Cid;
import io.startrail.cache.Cache;
import io.startrail.cache.port.Provider;
import io.startrail.gateway.RoutingSource;
import io.startrail.gateway.Unavailable;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What /routing/v1 learns from whichever cache is running. One that only observes tells nothing.
 */
final class CacheRouter implements RoutingSource {
  private final Supplier<@Nullable Cache> running;

  CacheRouter(Supplier<@Nullable Cache> running) {
    this.running = running;
  }

  @Override
  public Peer self() {
    return peerOf(cache().self());
  }

  @Override
  public CompletableFuture<List<Peer>> providers(Cid cid, InetAddress client) {
    return orBusy(cache().providers(cid, client))
        .thenApply(found -> found.stream().map(CacheRouter::peerOf).toList());
  }

  @Override
  public CompletableFuture<@Nullable IpnsRecord> record(Name.Key name) {
    return orBusy(cache().ipnsRecord(name));
  }

  private Cache cache() {
    Cache cache = running.get();
    if (cache == null || !cache.tap().caching()) {
      throw new Unavailable(Unavailable.Reason.BUSY);
    }
    return cache;
  }

  private static <T extends @Nullable Object> CompletableFuture<T> orBusy(
      CompletableFuture<T> answer) {
    return answer.exceptionally(
        unanswered -> {
          throw new Unavailable(Unavailable.Reason.BUSY);
        });
  }

  private static Peer peerOf(Provider provider) {
    return new Peer(provider.peer(), NetworkStatus.parse(provider.addresses()));
  }
}
