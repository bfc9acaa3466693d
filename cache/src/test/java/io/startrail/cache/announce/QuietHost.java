package io.startrail.cache.announce;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A host with one peer, on which every call succeeds and does nothing. */
public class QuietHost implements Host {
  private final PeerId self;

  public QuietHost(String name) {
    self = peer(name);
  }

  public static PeerId peer(String name) {
    return new PeerId(HashFunction.SHA2_256.hash(name.getBytes(UTF_8)));
  }

  @Override
  public PeerId self() {
    return self;
  }

  @Override
  public boolean speaksBitswap() {
    return true;
  }

  @Override
  public List<PeerId> connectedPeers() {
    return List.of(peer("a DHT server"));
  }

  @Override
  public InetAddress addressOf(PeerId peer) {
    return null;
  }

  @Override
  public CompletableFuture<Void> send(PeerId peer, Message message) {
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Void> connect(Provider provider) {
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    return completedFuture(List.of());
  }

  @Override
  public CompletableFuture<Void> provide(Multihash key) {
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Boolean> holds(Multihash key) {
    return completedFuture(false);
  }

  @Override
  public boolean wants(Cid cid) {
    return false;
  }

  @Override
  public CompletableFuture<Boolean> mayRead(PeerId peer, Cid cid) {
    return completedFuture(true);
  }
}
