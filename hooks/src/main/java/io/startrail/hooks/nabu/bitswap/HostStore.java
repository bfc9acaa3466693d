package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Names;
import io.startrail.hooks.nabu.api.NodeContext;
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
 * Reads the host's blockstore, from beneath Nabu's wrappers. Through them a question is not
 * harmless: it teaches the filter that a block is absent, and it uses the one connection to the
 * metadata database, on which two threads at once make each other fail.
 */
final class HostStore implements Delivery.Store {
  private static final Duration LIMIT = Duration.ofSeconds(30);

  /** Nabu refuses to put any other, and throws for ever on the file that it leaves behind. */
  private static final List<Long> CODECS_WITH_METADATA = List.of(Cid.RAW, Cid.DAG_CBOR);

  private final HostApi api;
  private final Names names;
  private final Workers workers;
  private final Pool threads;
  private final Object store;

  /** Those under which Nabu would find a block. */
  private final Set<Long> codecs;

  HostStore(NodeContext node, Object outermost) {
    api = node.api();
    names = node.names();
    workers = node.workers();
    codecs = new LinkedHashSet<>(names.codecs());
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
    // S3's store asks the database itself, so the agent at least does not race with itself.
    threads = workers.newPool("store", api.isInstance(Nabu.S3_STORE, store) ? 1 : 2);
  }

  /** Fails for a hash that Nabu cannot name: the authoriser could never let such a block out. */
  CompletableFuture<Boolean> holds(Multihash key) {
    if (names.multihash(key) == null) {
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
          Object named = Objects.requireNonNull(names.cid(cid));
          return workers
              .within(LIMIT, api.call(Nabu.STORE_GET, store, named).copy())
              .join()
              .orElseThrow();
        });
  }

  private boolean has(Cid cid) {
    Object named = codecs.contains(cid.codec()) ? names.cid(cid) : null;
    return named != null
        && workers.within(LIMIT, api.call(Nabu.STORE_HAS, store, named).copy()).join();
  }

  // An application's subclass may answer differently, so it is not passed over.
  private static @Nullable Object beneath(HostApi api, Object layer) {
    return Nabu.WRAPPED_STORES.stream()
        .filter(field -> field.owner().equals(layer.getClass().getName()))
        .map(field -> api.call(field, layer))
        .findFirst()
        .orElse(null);
  }
}
