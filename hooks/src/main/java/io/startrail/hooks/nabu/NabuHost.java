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
import io.startrail.hooks.nabu.dht.DualDht;
import io.startrail.hooks.nabu.identify.NabuAddresses;
import io.startrail.hooks.nabu.identify.Reachability;
import io.startrail.hooks.nabu.net.AddressLists;
import io.startrail.hooks.nabu.net.KeepAlive;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.PeerConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Nabu as the cache sees it. Each call goes to the part of the binding that answers it. */
final class NabuHost implements Host, MemoryUser {
  private final PeerId self;
  private final OpenConnections connections;
  private final KeepAlive keepAlive;
  private final Reachability reachability;
  private final NabuAddresses addresses;
  private final DualDht dht;
  private final Memory memory;
  private final @Nullable NabuBitswap bitswap;

  NabuHost(
      PeerId self,
      OpenConnections connections,
      KeepAlive keepAlive,
      Reachability reachability,
      NabuAddresses addresses,
      DualDht dht,
      Memory memory,
      @Nullable NabuBitswap bitswap) {
    this.self = self;
    this.connections = connections;
    this.keepAlive = keepAlive;
    this.reachability = reachability;
    this.addresses = addresses;
    this.dht = dht;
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
    return connections.peers();
  }

  @Override
  public @Nullable InetAddress addressOf(PeerId peer) {
    PeerConnection connection = connections.to(peer);
    return connection == null ? null : connection.address();
  }

  @Override
  public List<String> listenAddressesOf(PeerId peer) {
    PeerConnection connection = connections.to(peer);
    return connection == null ? List.of() : connection.identity().addresses();
  }

  @Override
  public CompletableFuture<Void> send(PeerId peer, Message message) {
    PeerConnection connection = connections.to(peer);
    return connection == null
        ? CompletableFuture.failedFuture(new IOException("the peer is not connected"))
        : bitswap().send(connection, message);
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

  @Override
  public @Nullable Reach reach() {
    return reachability.latest();
  }

  @Override
  public void announceGateway(List<String> gateway) {
    addresses.announceAlso(AddressLists.parse(gateway));
  }

  @Override
  public CompletableFuture<byte[]> readOwn(Cid cid) {
    return bitswap().readOwn(cid);
  }

  @Override
  public void keepConnected(PeerId peer, boolean keep) {
    keepAlive.keep(peer, keep);
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(byte[] key) {
    return dht.closestPeers(key);
  }

  @Override
  public CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
    return dht.provideAt(server, keys);
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return getValues(key, value -> {});
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    return dht.getValues(key, onFound);
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(Dht which, byte[] key) {
    return dht.closestPeers(which, key);
  }

  @Override
  public CompletableFuture<Void> provideAt(Dht which, Provider server, List<Multihash> keys) {
    return dht.provideAt(which, server, keys);
  }

  @Override
  public CompletableFuture<@Nullable List<String>> findSelf(Dht which, Multihash key) {
    return dht.findSelf(which, key);
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(Dht which, byte[] key) {
    return dht.getValues(which, key);
  }

  @Override
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return dht.putValue(key, value);
  }

  private NabuBitswap bitswap() {
    if (bitswap == null) {
      throw new IllegalStateException("this node has no Bitswap");
    }
    return bitswap;
  }
}
