package io.startrail.hooks.nabu;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.memory.MemoryBudget;
import io.startrail.cache.memory.MemoryUser;
import io.startrail.cache.memory.Share;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Reach;
import io.startrail.hooks.nabu.api.Memory;
import io.startrail.hooks.nabu.bitswap.NabuBitswap;
import io.startrail.hooks.nabu.net.Link;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

final class NabuHost implements Host, MemoryUser {
  private final PeerId self;
  private final Network network;
  private final Memory memory;
  private final @Nullable NabuBitswap bitswap;

  NabuHost(PeerId self, Network network, Memory memory, @Nullable NabuBitswap bitswap) {
    this.self = self;
    this.network = network;
    this.memory = memory;
    this.bitswap = bitswap;
  }

  @Override
  public void useMemory(MemoryBudget budget) {
    memory.resize(budget.bytes(Share.BINDING));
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
    return network.peers.all();
  }

  @Override
  public @Nullable InetAddress addressOf(PeerId peer) {
    Link link = network.peers.linkTo(peer);
    return link == null ? null : link.address();
  }

  @Override
  public List<String> listenAddressesOf(PeerId peer) {
    Link link = network.peers.linkTo(peer);
    return link == null ? List.of() : link.identity().addresses();
  }

  @Override
  public CompletableFuture<Void> send(PeerId peer, Message message) {
    Link link = network.peers.linkTo(peer);
    return link == null
        ? CompletableFuture.failedFuture(new IOException("the peer is not connected"))
        : bitswap().send(link, message);
  }

  @Override
  public CompletableFuture<Void> connect(Provider provider) {
    return network.dht.connect(provider);
  }

  @Override
  public CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    return network.dht.findProviders(key, limit, onFound);
  }

  @Override
  public CompletableFuture<Void> provide(Multihash key) {
    return network.dht.provide(key);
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

  @Override
  public @Nullable Reach reach() {
    return network.reachability.latest();
  }

  @Override
  public void keepConnected(PeerId peer, boolean keep) {
    network.keeper.keep(peer, keep);
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(byte[] key) {
    return network.dht.closestPeers(key);
  }

  @Override
  public CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
    return network.dht.provideAt(server, keys);
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return network.dht.getValues(key);
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(Dht dht, byte[] key) {
    return network.dht.closestPeers(dht, key);
  }

  @Override
  public CompletableFuture<Void> provideAt(Dht dht, Provider server, List<Multihash> keys) {
    return network.dht.provideAt(dht, server, keys);
  }

  @Override
  public CompletableFuture<@Nullable List<String>> findSelf(Dht dht, Multihash key) {
    return network.dht.findSelf(dht, key);
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(Dht dht, byte[] key) {
    return network.dht.getValues(dht, key);
  }

  @Override
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return network.dht.putValue(key, value);
  }

  private NabuBitswap bitswap() {
    if (bitswap == null) {
      throw new IllegalStateException("this node has no Bitswap");
    }
    return bitswap;
  }
}
