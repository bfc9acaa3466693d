package io.startrail.cache.announce;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A host on a DHT whose walks are exact, by the full 256 bits of distance. */
final class DhtHost extends QuietHost {
  private final Map<PeerId, BigInteger> servers = new HashMap<>();

  final Map<Multihash, Set<PeerId>> records = new HashMap<>();
  final List<Multihash> providedAlone = new ArrayList<>();
  final List<CompletableFuture<Void>> stalled = new ArrayList<>();
  boolean hasRegions = true;
  boolean failing;
  boolean stalling;
  int walks;
  int walksLeft = Integer.MAX_VALUE;

  DhtHost(int size) {
    super("cache");
    for (int i = 0; i < size; i++) {
      PeerId server = peer("server " + i);
      servers.put(server, positionOf(server.toBytes()));
    }
  }

  List<PeerId> closestTo(byte[] key) {
    BigInteger target = positionOf(key);
    return servers.entrySet().stream()
        .map(server -> Map.entry(server.getKey(), server.getValue().xor(target)))
        .sorted(Comparator.comparing(Map.Entry::getValue))
        .limit(20)
        .map(Map.Entry::getKey)
        .toList();
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(byte[] key) {
    if (!hasRegions) {
      return super.closestPeers(key);
    }
    if (walksLeft-- <= 0) {
      return new CompletableFuture<>();
    }
    walks++;
    return completedFuture(closestTo(key).stream().map(id -> new Provider(id, List.of())).toList());
  }

  @Override
  public CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
    if (failing) {
      return failedFuture(new IOException("reset"));
    }
    keys.forEach(key -> records.computeIfAbsent(key, none -> new HashSet<>()).add(server.peer()));
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Void> provide(Multihash key) {
    walks++;
    if (failing) {
      return failedFuture(new IOException("reset"));
    }
    providedAlone.add(key);
    CompletableFuture<Void> result = stalling ? new CompletableFuture<>() : completedFuture(null);
    stalled.add(result);
    return result;
  }

  private static BigInteger positionOf(byte[] key) {
    return new BigInteger(1, HashFunction.SHA2_256.hash(key).digest());
  }
}
