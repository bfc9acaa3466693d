package io.startrail.hooks.nabu;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.io.IOException;
import java.time.Duration;
import java.util.ConcurrentModificationException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Lookups on Nabu's routing table and streams. Nabu's own findProviders and provideBlock are not
 * used: they cannot be cancelled, wait without limit on a silent peer, start threads that keep the
 * JVM alive, and reset each stream before its message is sure to have been read.
 */
final class Dht {
  private static final Duration QUERY_LIMIT = Duration.ofSeconds(5);

  /** How long to look for more providers once there is one. */
  private static final Duration MORE_PROVIDERS = Duration.ofSeconds(1);

  /** ADD_PROVIDER has no reply. A peer that has not closed the stream by now has had its time. */
  private static final Duration READING_TIME = Duration.ofSeconds(2);

  private record Reply(List<Provider> providers, List<Provider> closer) {}

  private final HostApi api;
  private final Names names;
  private final Object protocol;
  private final Object engine;
  private final OwnRecord own;
  private final Dialler dialler;
  private final Workers workers;

  Dht(HostApi api, Names names, Object protocol, OwnRecord own, Dialler dialler, Workers workers) {
    this.api = api;
    this.names = names;
    this.protocol = protocol;
    this.engine = api.call(Nabu.DHT_ENGINE_OF, protocol);
    this.own = own;
    this.dialler = dialler;
    this.workers = workers;
  }

  CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    Found found = new Found(limit, onFound);
    CompletableFuture<List<Provider>> walk =
        Futures.flatMap(
            workers.call(() -> storedProviders(key)),
            stored -> {
              found.add(stored);
              return walk(
                  DhtWire.GET_PROVIDERS, key.toBytes(), reply -> found.add(reply.providers));
            });
    Futures.cancelWith(found.result, walk);
    Futures.whenDone(walk, found::finish);
    return found.result;
  }

  CompletableFuture<Void> provide(Multihash key) {
    byte[] request = DhtWire.request(DhtWire.ADD_PROVIDER, key.toBytes());
    return Futures.flatMap(
        workers.call(() -> DhtWire.withProvider(request, own.forProviding())),
        message ->
            Futures.flatMap(
                walk(DhtWire.FIND_NODE, key.toBytes(), reply -> {}),
                closest -> tellAll(closest, api.call(Nabu.DHT_MESSAGE_OF, message))));
  }

  /**
   * Looks the peer up if its record has no address, as the one that Nabu gives of itself has not.
   */
  CompletableFuture<Void> connect(Provider provider) {
    CompletableFuture<Provider> located = new CompletableFuture<>();
    if (dialler.canReach(provider)) {
      located.complete(provider);
    } else {
      PeerId sought = provider.peer();
      CompletableFuture<List<Provider>> walk =
          walk(
              DhtWire.FIND_NODE,
              sought.toBytes(),
              reply ->
                  reply.closer.stream()
                      .filter(peer -> peer.peer().equals(sought) && dialler.canReach(peer))
                      .forEach(located::complete));
      Futures.cancelWith(located, walk);
      Futures.whenDone(walk, () -> located.complete(provider));
    }
    return Futures.flatMap(
        Futures.flatMap(located, dialler::dial),
        connection -> CompletableFuture.<Void>completedFuture(null));
  }

  private List<Provider> storedProviders(Multihash key) {
    Object named = names.multihash(key);
    try {
      return named == null
          ? List.of()
          : names.providers(api.call(Nabu.PROVIDERS_KNOWN, engine, named));
    } catch (ConcurrentModificationException e) {
      return List.of(); // Nabu reads these records without their lock.
    }
  }

  private CompletableFuture<List<Provider>> walk(int type, byte[] key, Consumer<Reply> onReply) {
    Object request = api.call(Nabu.DHT_MESSAGE_OF, DhtWire.request(type, key));
    return Futures.flatMap(
        workers.call(
            () -> names.providers(api.call(Nabu.CLOSEST_KNOWN, engine, key, Walk.CLOSEST))),
        seeds ->
            Walk.toward(
                key,
                own.peer(),
                seeds,
                peer ->
                    Futures.map(
                        exchange(peer, opened -> ask(opened, request)),
                        reply -> {
                          onReply.accept(reply);
                          return reply.closer;
                        })));
  }

  private CompletableFuture<Reply> ask(Opened opened, Object request) {
    return Futures.flatMap(
        api.call(Nabu.DHT_ASK, opened.controller(), request).copy(),
        message ->
            workers.call(
                () -> {
                  Object reply = api.call(Nabu.REPLY_OF, message);
                  return new Reply(
                      names.providers(api.call(Nabu.REPLY_PROVIDERS, reply)),
                      names.providers(api.call(Nabu.REPLY_CLOSER, reply)));
                }));
  }

  private CompletableFuture<Void> tellAll(List<Provider> peers, Object message) {
    List<CompletableFuture<Boolean>> sends =
        peers.stream().map(peer -> exchange(peer, opened -> tell(opened, message))).toList();
    CompletableFuture<Void> result =
        CompletableFuture.allOf(sends.toArray(CompletableFuture<?>[]::new))
            .handle(
                (unused, failure) -> {
                  if (sends.stream().allMatch(CompletableFuture::isCompletedExceptionally)) {
                    throw new CompletionException(new IOException("no peer took the record"));
                  }
                  return null;
                });
    sends.forEach(send -> Futures.cancelWith(result, send));
    return result;
  }

  private CompletableFuture<Boolean> tell(Opened opened, Object message) {
    CompletableFuture<Boolean> read = new CompletableFuture<>();
    api.call(Nabu.DHT_TELL, opened.controller(), message);
    api.call(Nabu.STREAM_CLOSE_WRITE, opened.stream());
    Futures.whenDone(api.call(Nabu.CLOSED, opened.stream()), () -> read.complete(true));
    workers.unlessDone(read, READING_TIME, () -> read.complete(true));
    return read;
  }

  /** One conversation on a stream of its own, which is closed however it ends. */
  private <T> CompletableFuture<T> exchange(
      Provider peer, Function<Opened, CompletableFuture<T>> conversation) {
    return workers.within(
        QUERY_LIMIT,
        Futures.flatMap(
            dialler.dial(peer),
            connection -> Opened.during(api, connection, protocol, conversation)));
  }

  /** The providers that one search has come across. */
  private final class Found {
    final CompletableFuture<List<Provider>> result = new CompletableFuture<>();
    private final Map<PeerId, Provider> providers = new LinkedHashMap<>();
    private final int limit;
    private final Consumer<Provider> onFound;

    Found(int limit, Consumer<Provider> onFound) {
      this.limit = limit;
      this.onFound = onFound;
    }

    void add(List<Provider> more) {
      int before;
      int after;
      synchronized (providers) {
        before = providers.size();
        for (Provider provider : more) {
          if (!provider.peer().equals(own.peer()) && providers.size() < limit) {
            keep(provider);
          }
        }
        after = providers.size();
      }
      if (after >= limit) {
        finish();
      } else if (before == 0 && after > 0) {
        workers.unlessDone(result, MORE_PROVIDERS, this::finish);
      }
    }

    private void keep(Provider provider) {
      Provider known = providers.get(provider.peer());
      if (known == null || known.addresses().isEmpty()) {
        providers.put(provider.peer(), provider);
        if (!provider.addresses().isEmpty()) {
          onFound.accept(provider);
        }
      }
    }

    void finish() {
      List<Provider> all;
      synchronized (providers) {
        all = List.copyOf(providers.values());
      }
      result.complete(all);
    }
  }
}
