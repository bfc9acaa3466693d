package io.startrail.hooks.nabu;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.hooks.weave.HostApi;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Asks the host's blockstore what it holds, from beneath Nabu's wrappers. Through them a question
 * is not harmless: it teaches the filter that a block is absent, and it uses the one connection to
 * the metadata database, on which two threads at once make each other fail.
 */
final class HostStore {
  private static final Duration LIMIT = Duration.ofSeconds(30);

  /** Nabu refuses to put any other, and throws for ever on the file that it leaves behind. */
  private static final List<Long> CODECS_WITH_METADATA = List.of(Cid.RAW, Cid.DAG_CBOR);

  private final HostApi api;
  private final Names names;
  private final Workers workers;
  private final Object store;
  private final List<Long> codecs;

  /** S3's store asks the database itself, so the agent at least does not race with itself. */
  private final boolean oneAtATime;

  HostStore(HostApi api, Names names, Workers workers, Object outermost) {
    this.api = api;
    this.names = names;
    this.workers = workers;
    Object innermost = outermost;
    boolean hasMetadata = false;
    for (Object layer = outermost; layer != null; layer = beneath(api, layer)) {
      innermost = layer;
      hasMetadata |= api.isInstance(Nabu.METADATA_STORE, layer);
    }
    store = innermost;
    oneAtATime = api.isInstance(Nabu.S3_STORE, store);
    codecs = hasMetadata || oneAtATime ? CODECS_WITH_METADATA : names.codecs();
  }

  /** Fails for a hash that Nabu cannot name: the authoriser could never let such a block out. */
  CompletableFuture<Boolean> holds(Multihash key) {
    if (names.multihash(key) == null) {
      return CompletableFuture.failedFuture(
          new IllegalArgumentException("this Nabu does not know hash function " + key.code()));
    }
    return workers.call(() -> oneAtATime ? askAlone(key) : ask(key));
  }

  private synchronized boolean askAlone(Multihash key) {
    return ask(key);
  }

  // The store's own hasAny tries only three codecs.
  private boolean ask(Multihash key) {
    for (long codec : codecs) {
      Object cid = names.cid(Cid.v1(codec, key));
      if (cid != null
          && workers.within(LIMIT, api.call(Nabu.STORE_HAS, store, cid).copy()).join()) {
        return true;
      }
    }
    return false;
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
