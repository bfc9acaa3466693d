package io.startrail.hooks.nabu.dht;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.identify.OwnAddresses;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.weave.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Leaves provider records with one server. ADD_PROVIDER has no reply, so a server has taken them if
 * it read them all and closed the stream in order, or else if it names this node when asked.
 */
final class Providing {
  private static final Duration READING_TIME = Duration.ofSeconds(5);
  private static final Duration TIME_PER_KEY = Duration.ofMillis(50);
  private static final int STREAMS_AT_ONCE = 16;

  private final Dht dht;
  private final Link link;
  private final Provider record;

  private Providing(Dht dht, Link link, Provider record) {
    this.dht = dht;
    this.link = link;
    this.record = record;
  }

  /** Fails unless the server took the records. */
  static CompletableFuture<Link> at(
      Dht dht, Provider server, OwnAddresses own, List<Multihash> keys) {
    return Futures.flatMap(
        dht.dial(server), link -> new Providing(dht, link, own.recordFor(link.scope())).send(keys));
  }

  private CompletableFuture<Link> send(List<Multihash> keys) {
    if (record.addresses().isEmpty()) {
      return CompletableFuture.failedFuture(
          new IOException(
              "the node announces no address at which this server's peers could reach it"));
    }
    return Futures.flatMap(
        tell(keys),
        orderly ->
            orderly
                ? CompletableFuture.completedFuture(link)
                : Futures.flatMap(confirm(keys.get(0)), first -> sendSingly(keys, 1)));
  }

  // A plain Nabu takes one message from a stream, and resets it.
  private CompletableFuture<Link> sendSingly(List<Multihash> keys, int from) {
    if (from == keys.size()) {
      return from == 1 ? CompletableFuture.completedFuture(link) : confirm(keys.get(from - 1));
    }
    int to = Math.min(keys.size(), from + STREAMS_AT_ONCE);
    return Futures.flatMap(
        Futures.successes(keys.subList(from, to).stream().map(key -> tell(List.of(key))).toList()),
        sent ->
            sent.size() == to - from
                ? sendSingly(keys, to)
                : CompletableFuture.failedFuture(
                    new IOException("the server takes no more streams")));
  }

  private CompletableFuture<Boolean> tell(List<Multihash> keys) {
    return dht.tell(
        link,
        keys.stream()
            .map(
                key ->
                    DhtMessage.request(DhtMessage.ADD_PROVIDER, key.toBytes())
                        .withPeers(List.of(), List.of(record))
                        .encode())
            .toList(),
        READING_TIME.plus(TIME_PER_KEY.multipliedBy(keys.size())));
  }

  private CompletableFuture<Link> confirm(Multihash key) {
    return Futures.map(
        dht.ask(link, DhtMessage.request(DhtMessage.GET_PROVIDERS, key.toBytes()).encode()),
        reply -> {
          if (reply.providers().stream().noneMatch(named -> named.peer().equals(record.peer()))) {
            throw new CompletionException(new IOException("the server did not keep the record"));
          }
          return link;
        });
  }
}
