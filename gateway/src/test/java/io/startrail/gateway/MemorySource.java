package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Dags;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntConsumer;

/** Holds what its {@link Dags} has built. */
final class MemorySource implements ContentSource {
  final Dags dags = new Dags();
  final Map<String, Site> sites = new ConcurrentHashMap<>();
  final Map<Cid, CompletableFuture<byte[]>> scripted = new ConcurrentHashMap<>();
  final Set<String> deniedPaths = ConcurrentHashMap.newKeySet();
  final Queue<Ask> reads = new ConcurrentLinkedQueue<>();
  final Queue<Served> responses = new ConcurrentLinkedQueue<>();
  final Map<Cid, Integer> sent = new ConcurrentHashMap<>();
  volatile String publicHost;
  volatile boolean isServing = true;

  void fail(Cid cid, Unavailable.Reason reason) {
    scripted.put(cid, CompletableFuture.failedFuture(new Unavailable(reason)));
  }

  @Override
  public CompletableFuture<byte[]> block(Ask ask) {
    reads.add(ask);
    byte[] block = dags.block(ask.block());
    return scripted.getOrDefault(
        ask.block(),
        block == null
            ? CompletableFuture.failedFuture(new Unavailable(Unavailable.Reason.NOT_HELD))
            : CompletableFuture.completedFuture(block));
  }

  @Override
  public IntConsumer onResponse(Served served) {
    responses.add(served);
    return bytes -> sent.merge(served.entity(), bytes, Integer::sum);
  }

  @Override
  public Site site(String name) {
    return sites.get(name);
  }

  @Override
  public String publicHost() {
    return publicHost;
  }

  @Override
  public boolean isServing() {
    return isServing;
  }

  @Override
  public boolean denies(Cid root, String path) {
    return deniesName(root.toString(), path);
  }

  @Override
  public boolean deniesName(String name, String path) {
    return deniedPaths.contains(name + "/" + path);
  }
}
