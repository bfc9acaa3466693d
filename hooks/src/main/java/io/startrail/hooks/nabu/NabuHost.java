package io.startrail.hooks.nabu;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

final class NabuHost implements Host {
  private final PeerId self;
  private final Peers peers;
  private final Dht dht;
  private final @Nullable NabuBitswap bitswap;

  NabuHost(PeerId self, Peers peers, Dht dht, @Nullable NabuBitswap bitswap) {
    this.self = self;
    this.peers = peers;
    this.dht = dht;
    this.bitswap = bitswap;
  }

  @Override
  public PeerId self() {
    return self;
  }

  @Override
  public boolean speaksBitswap() {
    return bitswap != null;
  }

  @Override
  public List<PeerId> connectedPeers() {
    return peers.all();
  }

  @Override
  public @Nullable InetAddress addressOf(PeerId peer) {
    Link link = peers.linkTo(peer);
    return link == null ? null : link.address();
  }

  @Override
  public CompletableFuture<Void> send(PeerId peer, Message message) {
    Link link = peers.linkTo(peer);
    return link == null
        ? CompletableFuture.failedFuture(new IOException("the peer is not connected"))
        : bitswap().send(link, message);
  }

  @Override
  public CompletableFuture<Void> connect(Provider provider) {
    return dht.connect(provider);
  }

  @Override
  public CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    return dht.findProviders(key, limit, onFound);
  }

  @Override
  public CompletableFuture<Void> provide(Multihash key) {
    return dht.provide(key);
  }

  @Override
  public CompletableFuture<Boolean> holds(Multihash key) {
    return bitswap().holds(key);
  }

  @Override
  public boolean wants(Cid cid) {
    return bitswap().wants(cid);
  }

  @Override
  public CompletableFuture<Boolean> mayRead(PeerId peer, Cid cid) {
    return bitswap().mayRead(peer, cid);
  }

  private NabuBitswap bitswap() {
    if (bitswap == null) {
      throw new IllegalStateException("this node has no Bitswap");
    }
    return bitswap;
  }
}
