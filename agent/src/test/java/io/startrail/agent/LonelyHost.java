package io.startrail.agent;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A node with no peers and no blocks. */
record LonelyHost(boolean speaksBitswap) implements Host {
  @Override
  public PeerId self() {
    return new PeerId(Cid.ofRaw(new byte[0]).multihash());
  }

  @Override
  public List<PeerId> connectedPeers() {
    return List.of();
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
