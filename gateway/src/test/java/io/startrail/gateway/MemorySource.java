package io.startrail.gateway;

import io.startrail.bitswap.Cid;
import io.startrail.dag.Dags;
import io.startrail.gateway.Unavailable.Reason;
import io.startrail.names.IpnsRecord;
import io.startrail.names.Name;
import java.net.InetAddress;
import java.util.List;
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
  final Map<Name, CompletableFuture<Site>> others = new ConcurrentHashMap<>();
  final Map<Name, IpnsRecord> records = new ConcurrentHashMap<>();
  final Queue<Name> lookups = new ConcurrentLinkedQueue<>();
  volatile List<String> subdomainParents = List.of();
  volatile boolean fetchesOthers;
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
  public CompletableFuture<Site> resolve(Name name, InetAddress client) {
    lookups.add(name);
    Reason otherwise = name instanceof Name.Key ? Reason.NOT_FOUND : Reason.NO_SUCH_NAME;
    return others.getOrDefault(
        name,
        CompletableFuture.failedFuture(
            new Unavailable(fetchesOthers ? otherwise : Reason.NOT_HELD)));
  }

  @Override
  public CompletableFuture<IpnsRecord> record(Name.Key key, InetAddress client) {
    return records.containsKey(key)
        ? CompletableFuture.completedFuture(records.get(key))
        : CompletableFuture.failedFuture(new Unavailable(Reason.NOT_FOUND));
  }

  @Override
  public boolean fetchesOthers() {
    return fetchesOthers;
  }

  @Override
  public List<String> subdomainParents() {
    return subdomainParents;
  }

  @Override
  public void requireServing() {
    if (!isServing) {
      throw new Unavailable(Reason.BUSY);
    }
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
