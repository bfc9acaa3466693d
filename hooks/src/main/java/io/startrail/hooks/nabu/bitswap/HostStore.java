package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.hooks.nabu.api.Converter;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Pool;
import io.startrail.hooks.nabu.api.Workers;
import io.startrail.hooks.weave.HostApi;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Reads the host's blockstore, from beneath Nabu's wrappers. A lookup through them has side
 * effects: it teaches Nabu's filter that a block is absent, and it uses the one connection to the
 * metadata database, on which two threads at once make each other fail.
 */
final class HostStore implements StoreResponder.Store {
  private static final Duration LIMIT = Duration.ofSeconds(30);

  /** Nabu refuses to store any other codec, and from then on throws when asked for that block. */
  private static final List<Long> CODECS_WITH_METADATA = List.of(Cid.RAW, Cid.DAG_CBOR);

  private final HostApi api;
  private final Converter converter;
  private final Workers workers;
  private final Pool threads;
  private final Object store;

  /** The codecs under which Nabu would find a block. */
  private final Set<Long> codecs;

  HostStore(HostApi api, Converter converter, Workers workers, Object outermost) {
    this.api = api;
    this.converter = converter;
    this.workers = workers;
    codecs = new LinkedHashSet<>(converter.codecs());
    Object innermost = outermost;
    for (Object layer = outermost; layer != null; layer = beneath(api, layer)) {
      innermost = layer;
      if (api.isInstance(Nabu.METADATA_STORE, layer) || api.isInstance(Nabu.S3_STORE, layer)) {
        codecs.retainAll(CODECS_WITH_METADATA);
      } else if (api.isInstance(Nabu.LIMITED_STORE, layer)) {
        codecs.retainAll(
            api.call(Nabu.ALLOWED_CODECS, layer).stream()
                .map(codec -> api.call(Nabu.CODEC_NUMBER, codec))
                .toList());
      }
    }
    store = innermost;
    // S3's store asks the database itself, so one thread keeps our own lookups from racing.
    threads = workers.newPool("store", api.isInstance(Nabu.S3_STORE, store) ? 1 : 2);
  }

  /** Fails for a hash that Nabu does not know: the authoriser could never let such a block out. */
  CompletableFuture<Boolean> holds(Multihash key) {
    if (converter.nabuMultihash(key) == null) {
      return CompletableFuture.failedFuture(
          new IllegalArgumentException("this Nabu does not know hash function " + key.code()));
    }
    // The store's own hasAny tries only three codecs.
    return threads.call(() -> codecs.stream().anyMatch(codec -> has(Cid.v1(codec, key))));
  }

  @Override
  public CompletableFuture<List<Cid>> held(List<Cid> cids) {
    return threads.call(() -> cids.stream().filter(this::has).toList());
  }

  @Override
  public CompletableFuture<byte[]> read(Cid cid) {
    return threads.call(
        () -> {
          Object nabuCid = Objects.requireNonNull(converter.nabuCid(cid));
          return workers
              .within(LIMIT, api.call(Nabu.STORE_GET, store, nabuCid).copy())
              .join()
              .orElseThrow();
        });
  }

  private boolean has(Cid cid) {
    Object nabuCid = codecs.contains(cid.codec()) ? converter.nabuCid(cid) : null;
    return nabuCid != null
        && workers.within(LIMIT, api.call(Nabu.STORE_HAS, store, nabuCid).copy()).join();
  }

  // Only Nabu's exact classes are unwrapped, as an application's subclass may answer differently.
  private static @Nullable Object beneath(HostApi api, Object layer) {
    return Nabu.WRAPPED_STORES.stream()
        .filter(field -> field.owner().equals(layer.getClass().getName()))
        .map(field -> api.call(field, layer))
        .findFirst()
        .orElse(null);
  }
}
