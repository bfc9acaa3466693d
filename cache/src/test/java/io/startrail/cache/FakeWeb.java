package io.startrail.cache;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.common.Futures;
import io.startrail.dag.CarReader.Section;
import io.startrail.dag.Links;
import io.startrail.names.Name;
import io.startrail.retrieval.Retrieval;
import io.startrail.retrieval.RoutedProvider;
import io.startrail.retrieval.client.ScopedUrl;
import io.startrail.retrieval.client.StatusException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Scripted gateways and routers, which answer in the test's virtual time. */
public final class FakeWeb implements Retrieval {
  /** A gateway and a router at one URL. */
  public static final class Server {
    public final ScopedUrl url;
    public final Map<Multihash, Content> held = new HashMap<>();
    public final List<RoutedProvider> providers = new ArrayList<>();
    public final List<byte[]> records = new ArrayList<>();
    public final List<CompletableFuture<?>> requests = new ArrayList<>();

    /** Every request fails with this, if it is set. */
    public Exception failure;

    public boolean silent;
    public boolean servesCars = true;

    /** What is sent in place of each CAR, if it is set. */
    public Iterator<Content> strays;

    public long bytesSent;

    private Server(ScopedUrl url) {
      this.url = url;
    }

    public Server holding(List<Content> blocks) {
      blocks.forEach(block -> held.put(block.key(), block));
      return this;
    }

    private Stream<Content> allFrom(Cid cid) {
      return Stream.ofNullable(held.get(cid.multihash()))
          .flatMap(
              block ->
                  Stream.concat(
                      Stream.of(block),
                      Links.of(block.cid, block.data).stream()
                          .flatMap(link -> allFrom(link.cid()))));
    }
  }

  private static final Duration ROUND_TRIP = Duration.ofMillis(20);

  private final BiConsumer<Duration, Runnable> after;
  private final Map<String, Server> servers = new HashMap<>();

  public FakeWeb(BiConsumer<Duration, Runnable> after) {
    this.after = after;
  }

  public Server serve(String url) {
    return servers.computeIfAbsent(url, text -> new Server(ScopedUrl.parse(text)));
  }

  @Override
  public CompletableFuture<byte[]> block(ScopedUrl gateway, Cid cid) {
    return answer(
        gateway,
        server -> {
          Content block = server.held.get(cid.multihash());
          if (block == null) {
            return CompletableFuture.failedFuture(new StatusException(404, null));
          }
          server.bytesSent += block.data.length;
          return CompletableFuture.completedFuture(block.data);
        });
  }

  @Override
  public CompletableFuture<?> car(ScopedUrl gateway, Cid root, BlockSink sink) {
    return answer(
        gateway,
        server -> {
          CompletableFuture<Object> sent = new CompletableFuture<>();
          if (server.servesCars) {
            Iterator<Content> honest = server.allFrom(root).toList().iterator();
            stream(server, server.strays == null ? honest : server.strays, sink, sent);
          } else {
            sent.completeExceptionally(new StatusException(406, null));
          }
          return sent;
        });
  }

  @Override
  public CompletableFuture<?> providers(
      ScopedUrl router, Multihash key, int limit, Consumer<RoutedProvider> onFound) {
    return answer(
        router,
        server -> {
          server.providers.stream().limit(limit).forEach(onFound);
          return CompletableFuture.completedFuture(true);
        });
  }

  @Override
  public CompletableFuture<List<byte[]>> ipnsRecords(ScopedUrl router, Name.Key name) {
    return answer(router, server -> CompletableFuture.completedFuture(server.records));
  }

  /** Sends eight blocks at a time, each batch once the last has been taken. */
  private void stream(
      Server server, Iterator<Content> blocks, BlockSink sink, CompletableFuture<Object> sent) {
    List<Section> batch = new ArrayList<>();
    while (!sent.isDone() && batch.size() < 8 && blocks.hasNext()) {
      Content block = blocks.next();
      server.bytesSent += block.data.length;
      batch.add(new Section(block.cid, block.data));
    }
    if (batch.isEmpty()) {
      sent.complete(true);
    } else {
      Runnable next = () -> stream(server, blocks, sink, sent);
      var unused = sink.take(batch).thenRun(() -> after.accept(Duration.ofMillis(1), next));
    }
  }

  private <T> CompletableFuture<T> answer(
      ScopedUrl url, Function<Server, CompletableFuture<T>> handler) {
    Server server = servers.get(url.toString());
    if (server == null) {
      return CompletableFuture.failedFuture(new IOException("connection refused"));
    }
    CompletableFuture<T> result = new CompletableFuture<>();
    server.requests.add(result);
    after.accept(
        ROUND_TRIP,
        () -> {
          if (server.failure != null) {
            result.completeExceptionally(server.failure);
          } else if (!server.silent && !result.isDone()) {
            CompletableFuture<T> work = handler.apply(server);
            Futures.cancelWith(result, work);
            Futures.forward(work, result);
          }
        });
    return result;
  }
}
