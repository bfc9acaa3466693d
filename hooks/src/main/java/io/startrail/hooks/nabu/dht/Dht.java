package io.startrail.hooks.nabu.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.api.Workers;
import io.startrail.hooks.nabu.net.Dialler;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Streams;
import io.startrail.hooks.weave.Futures;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/**
 * A client of one DHT. Nabu's own findProviders and provideBlock are not used: they cannot be
 * cancelled, wait without limit on a silent peer, start threads that keep the JVM alive, and reset
 * each stream before its message is sure to have been read.
 */
final class Dht {
  private static final Duration QUERY_LIMIT = Duration.ofSeconds(5);

  private final Workers workers;
  private final PeerId self;
  private final RoutingTable table;
  private final Dialler dialler;
  private final Streams streams;

  Dht(NodeContext node, RoutingTable table, Dialler dialler, Streams streams) {
    this.workers = node.workers();
    this.self = node.self();
    this.table = table;
    this.dialler = dialler;
    this.streams = streams;
  }

  /** Gives the closest servers that answered, nearest first. */
  CompletableFuture<List<Provider>> walk(
      int type, byte[] key, BiConsumer<Link, DhtMessage> onReply) {
    byte[] request = DhtMessage.request(type, key).encode();
    return Futures.flatMap(
        workers.network().call(() -> Walk.nearest(key, table.servers())),
        seeds ->
            Walk.toward(
                key,
                self,
                seeds,
                server ->
                    workers.within(
                        QUERY_LIMIT,
                        Futures.flatMap(
                            dial(server),
                            link ->
                                Futures.map(
                                    ask(link, request),
                                    reply -> {
                                      onReply.accept(link, reply);
                                      return reply.closer();
                                    })))));
  }

  CompletableFuture<List<Provider>> closest(byte[] key) {
    return walk(DhtMessage.FIND_NODE, key, (link, reply) -> {});
  }

  CompletableFuture<Link> dial(Provider server) {
    return workers.within(
        QUERY_LIMIT,
        Futures.flatMap(
            dialler.dial(server, Scope.PUBLIC),
            link ->
                table.admits(link)
                    ? CompletableFuture.completedFuture(link)
                    : CompletableFuture.failedFuture(
                        new IOException("the peer is not on the LAN"))));
  }

  CompletableFuture<DhtMessage> ask(Link link, byte[] request) {
    return workers.within(
        QUERY_LIMIT,
        Futures.flatMap(
            streams.ask(link, table.protocol(), List.of(request)),
            wire ->
                workers
                    .network()
                    .call(
                        () -> {
                          DhtMessage reply = DhtMessage.decode(wire, link.scope());
                          table.answered(link);
                          return reply;
                        })));
  }

  /** Gives whether the server read to the end and closed in order. */
  CompletableFuture<Boolean> tell(Link link, List<byte[]> requests, Duration limit) {
    CompletableFuture<Boolean> orderly = streams.tell(link, table.protocol(), requests);
    workers.unlessDone(orderly, limit, () -> orderly.complete(false));
    return orderly;
  }
}
