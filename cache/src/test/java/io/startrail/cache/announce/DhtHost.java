package io.startrail.cache.announce;

import io.startrail.bitswap.Multihash;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Reach;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A host on two DHTs, whose calls can be held back. */
final class DhtHost extends QuietHost {
  final FakeDht wide = new FakeDht();
  final FakeDht lan = new FakeDht();
  final List<Multihash> walkedTo = new ArrayList<>();
  final List<Runnable> heldBack = new ArrayList<>();
  int walksLeft = Integer.MAX_VALUE;
  boolean holdsRecordsBack;
  List<String> announced = List.of();

  DhtHost() {
    super("cache");
  }

  /** Lets the calls end that are being held back now. */
  void release() {
    List<Runnable> calls = List.copyOf(heldBack);
    heldBack.clear();
    calls.forEach(Runnable::run);
  }

  @Override
  public Reach reach() {
    return new Reach(wide.size(), lan.size(), List.of(), Map.of(), announced, Map.of(), 0);
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(Dht dht, byte[] key) {
    if (dht == Dht.LAN) {
      return lan.walk(key);
    }
    walkedTo.add(Multihash.decode(key));
    return call(walksLeft-- <= 0, () -> wide.walk(key));
  }

  @Override
  public CompletableFuture<Void> provideAt(Dht dht, Provider server, List<Multihash> keys) {
    return call(holdsRecordsBack, () -> (dht == Dht.LAN ? lan : wide).provideAt(server, keys));
  }

  private <T> CompletableFuture<T> call(boolean heldUp, Supplier<CompletableFuture<T>> call) {
    CompletableFuture<Void> turn = new CompletableFuture<>();
    if (heldUp) {
      heldBack.add(() -> turn.complete(null));
    } else {
      turn.complete(null);
    }
    return turn.thenCompose(unused -> call.get());
  }
}
