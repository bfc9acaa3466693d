package io.startrail.retrieval;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.common.Futures;
import io.startrail.dag.WrongBytesException;
import io.startrail.names.Name;
import io.startrail.retrieval.client.Body;
import io.startrail.retrieval.client.HttpClient;
import io.startrail.retrieval.client.ScopedUrl;
import io.startrail.retrieval.client.StatusException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * {@link Retrieval} from real servers. It has no thread and loads no Netty until its first call.
 */
public final class HttpRetrieval implements Retrieval, AutoCloseable {
  private static final String RAW = "application/vnd.ipld.raw";
  private static final String CAR = "application/vnd.ipld.car; version=1; order=dfs; dups=n";
  private static final String IPNS_RECORD = "application/vnd.ipfs.ipns-record";
  private static final String PROVIDERS = ProvidersBody.NDJSON + ", application/json";
  private static final String PROTOCOLS =
      String.join(",", "unknown", ProviderRecords.BITSWAP, ProviderRecords.GATEWAY);
  private static final int MAX_RECORD_BYTES = 10 << 10;

  private final HttpClient.Setup setup;
  private final Runnable beforeNetty;
  private @Nullable HttpClient client;
  private boolean closed;

  /** {@code beforeNetty} runs before the first use of Netty. */
  public HttpRetrieval(HttpClient.Setup setup, Runnable beforeNetty) {
    this.setup = setup;
    this.beforeNetty = beforeNetty;
  }

  @Override
  public CompletableFuture<byte[]> block(ScopedUrl gateway, Cid cid) {
    Body<byte[]> body = new WholeBody<>(Block.MAX_BYTES, (type, data) -> verified(cid, data));
    return get(gateway, "/ipfs/" + cid + "?format=raw", RAW, body);
  }

  @Override
  public CompletableFuture<?> car(ScopedUrl gateway, Cid root, BlockSink sink) {
    return get(gateway, "/ipfs/" + root + "?format=car&dag-scope=all", CAR, new CarBody(sink));
  }

  @Override
  public CompletableFuture<?> providers(
      ScopedUrl router, Multihash key, int limit, Consumer<RoutedProvider> onFound) {
    String path =
        "/routing/v1/providers/" + Cid.v1(Cid.RAW, key) + "?filter-protocols=" + PROTOCOLS;
    ProvidersBody body = new ProvidersBody(setup.dns(), limit, onFound);
    return orIfLacking(
        Futures.then(get(router, path, PROVIDERS, body), Futures::countSuccesses), 0L);
  }

  @Override
  public CompletableFuture<List<byte[]>> ipnsRecords(ScopedUrl router, Name.Key name) {
    // A router that has no record answers 404, or 200 with a text.
    Body<List<byte[]>> body =
        new WholeBody<>(
            MAX_RECORD_BYTES, (type, data) -> type.equals(IPNS_RECORD) ? List.of(data) : List.of());
    return orIfLacking(get(router, "/routing/v1" + name, IPNS_RECORD, body), List.of());
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (client != null) {
      client.close();
    }
  }

  private synchronized <T> CompletableFuture<T> get(
      ScopedUrl server, String path, String accept, Body<T> body) {
    if (closed) {
      return CompletableFuture.failedFuture(new IOException("the HTTP client is closed"));
    }
    if (client == null) {
      beforeNetty.run();
      client = new HttpClient(setup);
    }
    return client.get(server.withPath(server.path() + path), accept, body);
  }

  private static byte[] verified(Cid cid, byte[] data) {
    if (!cid.multihash().matches(data)) {
      throw new WrongBytesException(cid);
    }
    return data;
  }

  private static <T> CompletableFuture<T> orIfLacking(CompletableFuture<T> request, T none) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Futures.cancelWith(result, request);
    Futures.when(
        request,
        result::complete,
        failure -> {
          if (failure instanceof StatusException status && status.isLack()) {
            result.complete(none);
          } else {
            result.completeExceptionally(failure);
          }
        });
    return result;
  }
}
