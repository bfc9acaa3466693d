package io.startrail.hooks.embedded;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Dht;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Reach;
import io.startrail.hooks.weave.Futures;
import io.startrail.hooks.weave.HostApi;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The embedded node as the cache sees it. It only translates to the JDK types that the node takes.
 */
final class EmbeddedHost implements Host {
  private final HostApi api;
  private final Object node;
  private final PeerId self;

  EmbeddedHost(HostApi api, Object node) {
    this.api = api;
    this.node = node;
    this.self = PeerId.decode(api.call(EmbeddedSurface.SELF, node));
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
    return api.call(EmbeddedSurface.CONNECTED_PEERS, node).stream().map(PeerId::decode).toList();
  }

  @Override
  public @Nullable InetAddress addressOf(PeerId peer) {
    return api.call(EmbeddedSurface.ADDRESS_OF, node, peer.toBytes());
  }

  @Override
  public boolean isConfigured(PeerId peer) {
    return api.call(EmbeddedSurface.IS_CONFIGURED, node, peer.toBytes());
  }

  @Override
  public List<String> listenAddressesOf(PeerId peer) {
    return api.call(EmbeddedSurface.LISTEN_ADDRESSES_OF, node, peer.toBytes());
  }

  @Override
  public CompletableFuture<Void> send(PeerId peer, Message message) {
    return api.call(EmbeddedSurface.SEND_BITSWAP, node, peer.toBytes(), message.encode());
  }

  @Override
  public boolean lendsBuffers() {
    return true;
  }

  @Override
  public CompletableFuture<Void> sendBlocks(
      PeerId peer, int mostBytes, Consumer<ByteBuffer> encoder) {
    return api.call(EmbeddedSurface.SEND_BLOCKS, node, peer.toBytes(), mostBytes, encoder);
  }

  @Override
  public CompletableFuture<Void> connect(Provider provider) {
    return api.call(EmbeddedSurface.CONNECT, node, provider.peer().toBytes(), provider.addresses());
  }

  @Override
  public CompletableFuture<List<Provider>> findProviders(
      Multihash key, int limit, Consumer<Provider> onFound) {
    Consumer<Map.Entry<byte[], List<String>>> early = record -> onFound.accept(providerIn(record));
    return Futures.map(
        api.call(EmbeddedSurface.FIND_PROVIDERS, node, key.toBytes(), limit, early),
        EmbeddedHost::providersIn);
  }

  private static List<Provider> providersIn(List<Map.Entry<byte[], List<String>>> records) {
    return records.stream().map(EmbeddedHost::providerIn).toList();
  }

  private static Provider providerIn(Map.Entry<byte[], List<String>> record) {
    return new Provider(PeerId.decode(record.getKey()), record.getValue());
  }

  @Override
  public CompletableFuture<Void> provide(Multihash key) {
    return api.call(EmbeddedSurface.PROVIDE, node, key.toBytes());
  }

  @Override
  public CompletableFuture<Boolean> holds(Multihash key) {
    return api.call(EmbeddedSurface.HOLDS, node, key.toBytes());
  }

  @Override
  public boolean wants(Cid cid) {
    return api.call(EmbeddedSurface.WANTS, node, cid.multihash().toBytes());
  }

  @Override
  public Reach reach() {
    return new Reach(
        api.call(EmbeddedSurface.ROUTING_TABLE_SIZE, node),
        api.call(EmbeddedSurface.LAN_ROUTING_TABLE_SIZE, node),
        api.call(EmbeddedSurface.LISTENING, node),
        api.call(EmbeddedSurface.BIND_FAILURES, node),
        api.call(EmbeddedSurface.ANNOUNCED, node),
        api.call(EmbeddedSurface.OBSERVED, node),
        api.call(EmbeddedSurface.DIALLED_IN, node),
        api.call(EmbeddedSurface.IS_UNDIALLABLE, node),
        api.call(EmbeddedSurface.IS_DIALLABLE, node));
  }

  @Override
  public void announceGateway(List<String> addresses) {
    api.call(EmbeddedSurface.ANNOUNCE_ALSO, node, addresses);
  }

  @Override
  public CompletableFuture<byte[]> readOwn(Cid cid) {
    return Futures.map(
        api.call(EmbeddedSurface.READ_OWN, node, cid.multihash().toBytes()), Optional::orElseThrow);
  }

  @Override
  public void keepConnected(PeerId peer, boolean keep) {
    api.call(EmbeddedSurface.KEEP_CONNECTED, node, peer.toBytes(), keep);
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(byte[] key) {
    return Futures.map(
        api.call(EmbeddedSurface.CLOSEST_PEERS, node, key), EmbeddedHost::providersIn);
  }

  @Override
  public CompletableFuture<Void> provideAt(Provider server, List<Multihash> keys) {
    List<byte[]> plainKeys = keys.stream().map(Multihash::toBytes).toList();
    return api.call(
        EmbeddedSurface.PROVIDE_AT, node, server.peer().toBytes(), server.addresses(), plainKeys);
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return getValues(key, value -> {});
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    return api.call(EmbeddedSurface.GET_VALUES, node, key, onFound);
  }

  @Override
  public CompletableFuture<List<Provider>> closestPeers(Dht dht, byte[] key) {
    return Futures.map(
        api.call(EmbeddedSurface.CLOSEST_PEERS_IN, node, dht == Dht.LAN, key),
        EmbeddedHost::providersIn);
  }

  @Override
  public CompletableFuture<Void> provideAt(Dht dht, Provider server, List<Multihash> keys) {
    return api.call(
        EmbeddedSurface.PROVIDE_IN,
        node,
        dht == Dht.LAN,
        Map.entry(server.peer().toBytes(), server.addresses()),
        keys.stream().map(Multihash::toBytes).toList());
  }

  @Override
  public CompletableFuture<@Nullable List<String>> findSelf(Dht dht, Multihash key) {
    return Futures.map(
        api.call(EmbeddedSurface.FIND_SELF_IN, node, dht == Dht.LAN, key.toBytes()),
        named -> named.orElse(null));
  }

  @Override
  public CompletableFuture<List<byte[]>> getValues(Dht dht, byte[] key) {
    return api.call(EmbeddedSurface.GET_VALUES_IN, node, dht == Dht.LAN, key);
  }

  @Override
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return api.call(EmbeddedSurface.PUT_VALUE, node, key, value);
  }

  /** This node has no private blocks. */
  @Override
  public CompletableFuture<Boolean> mayRead(PeerId peer, Cid cid) {
    return CompletableFuture.completedFuture(true);
  }
}
