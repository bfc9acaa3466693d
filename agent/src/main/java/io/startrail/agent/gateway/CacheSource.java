package io.startrail.agent.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.cache.Cache;
import io.startrail.cache.Read;
import io.startrail.cache.site.Followed;
import io.startrail.gateway.ContentSource;
import io.startrail.gateway.Unavailable;
import io.startrail.gateway.Unavailable.Reason;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The gateway's view of whichever cache is running, which a reload may stop at any moment. */
final class CacheSource implements ContentSource {
  private final Supplier<@Nullable Cache> running;

  CacheSource(Supplier<@Nullable Cache> running) {
    this.running = running;
  }

  @Override
  public CompletableFuture<byte[]> block(Ask ask) {
    CompletableFuture<Read> read =
        cache()
            .read(
                new Read.Request(
                    ask.root(), ask.entity(), ask.block(), ask.client(), ask.cachedOnly()));
    CompletableFuture<byte[]> block = read.handle((result, stopped) -> bytesOf(result));
    // Cancelling a future does not reach the one that it depends on.
    var unused = block.whenComplete((bytes, failure) -> read.cancel(false));
    return block;
  }

  @Override
  public @Nullable Site site(String name) {
    Followed followed = cache().followed(name);
    return followed == null ? null : new Site(followed.root(), followed.path(), followed.ttl());
  }

  @Override
  public boolean denies(Cid root, String path) {
    return cache().denylist().denies(root, path);
  }

  @Override
  public boolean deniesName(String name, String path) {
    return cache().denylist().deniesName(name, path);
  }

  private Cache cache() {
    Cache cache = running.get();
    if (cache == null) {
      throw new Unavailable(Reason.BUSY);
    }
    return cache;
  }

  private static byte[] bytesOf(@Nullable Read read) {
    byte[] data = read == null ? null : read.data();
    if (data != null) {
      return data;
    }
    throw new Unavailable(
        switch (read == null ? Read.Status.BUSY : read.status()) {
          case OK, NOT_HELD -> Reason.NOT_HELD;
          case DENIED -> Reason.DENIED;
          case REFUSED -> Reason.REFUSED;
          case BUSY -> Reason.BUSY;
          case TIMED_OUT -> Reason.TIMED_OUT;
        });
  }
}
