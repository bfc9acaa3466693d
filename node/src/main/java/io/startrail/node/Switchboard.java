package io.startrail.node;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.dht.DhtServer;
import io.startrail.node.exchange.Exchange;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Multiaddr;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import io.startrail.node.store.Storage;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Connects one node's protocols. All that the network asks of the node passes through here, as JDK
 * types, so this is what an agent weaves and calls: the public names and signatures are a contract.
 * Peers are binary peer IDs and keys are bare multihashes. The {@code on} methods, {@link
 * #providesItself} and {@link #readLocal} run on the event loop; the rest are for any thread.
 */
public final class Switchboard {
  final Loop loop;
  final Swarm swarm;
  final DhtClient dht;
  final Storage storage;
  final Exchange exchange;
  final CompletableFuture<Void> joined = new CompletableFuture<>();
  private final Setup setup;
  private final DhtServer dhtServer;
  private final Bootstrapper bootstrapper;

  Switchboard(Setup setup, Threads threads) {
    this.setup = setup;
    loop = new Loop(threads.eventLoop(), setup.timeScale());
    swarm = new Swarm(loop, setup.identity(), setup.limits(), setup.links());
    storage = new Storage(setup.store(), threads.disk(), loop);
    dhtServer = new DhtServer(loop, swarm, setup.dht());
    dht = new DhtClient(loop, swarm, dhtServer, setup.dht(), setup.random());
    bootstrapper = new Bootstrapper(loop, swarm, dht, setup.bootstrap());
    exchange =
        new Exchange(
            loop,
            swarm,
            dht,
            storage,
            setup.isFull(),
            setup.onBlock(),
            cid -> readLocal(cid.toBytes()),
            (peer, frame) -> onBitswap(peer.toBytes(), frame));
    if (setup.isFull()) {
      dhtServer.serve((peer, key) -> onGetProviders(peer.toBytes(), key));
    }
    swarm.addListener(
        new Swarm.Listener() {
          @Override
          public void onConnected(PeerId peer) {
            exchange.onConnected();
          }

          @Override
          public void onDisconnected(PeerId peer) {
            onDisconnect(peer.toBytes());
          }
        });
  }

  /** Listens, and dials the bootstrap peers. {@link #stop} follows even if this throws. */
  public void start() throws IOException {
    for (Multiaddr address : setup.listen()) {
      swarm.listen(address);
    }
    Futures.after(loop.call(bootstrapper::join), () -> joined.complete(null));
  }

  /** Nothing runs or is sent after this. Called once. */
  public void stop() {
    loop.stop();
  }

  /** Returns the encoded reply. */
  public byte[] onGetProviders(byte[] peer, byte[] key) {
    return dhtServer.providersReply(PeerId.decode(peer), key, providesItself(key));
  }

  public boolean providesItself(byte[] key) {
    try {
      return setup.store().has(Multihash.decode(key));
    } catch (MalformedException notAMultihash) {
      return false;
    }
  }

  /** The block, if it can be had without the network. The result may come on any thread. */
  public CompletableFuture<Optional<byte[]>> readLocal(byte[] cid) {
    Multihash key = Cid.decode(cid).multihash();
    return storage.sizeOf(key) < 0
        ? CompletableFuture.completedFuture(Optional.empty())
        : storage.read(key);
  }

  /** The frame comes without its length prefix. */
  public void onBitswap(byte[] peer, byte[] frame) {
    exchange.receive(PeerId.decode(peer), Message.decode(frame));
  }

  /** The peer's last connection has closed. */
  public void onDisconnect(byte[] peer) {
    exchange.onDisconnected(PeerId.decode(peer));
  }

  public @Nullable Path repo() {
    return setup.repo();
  }

  public byte[] self() {
    return setup.identity().id().toBytes();
  }

  public List<byte[]> connectedPeers() {
    return swarm.peers().stream().map(PeerId::toBytes).toList();
  }

  public @Nullable InetAddress addressOf(byte[] peer) {
    return swarm.ipOf(PeerId.decode(peer));
  }

  /** The multiaddrs at which a connected peer can be dialled. */
  public List<String> listenAddressesOf(byte[] peer) {
    return swarm.infoOf(PeerId.decode(peer)).addresses().stream().map(Multiaddr::toString).toList();
  }

  /**
   * Sends in call order, on a stream of ours, and never dials. Completes when the bytes have gone
   * to the socket. Cancelling frees them, and resets the stream if they had begun to leave.
   */
  public CompletableFuture<Void> sendBitswap(byte[] peer, byte[] frame) {
    return loop.call(() -> exchange.sendRaw(PeerId.decode(peer), frame));
  }

  /** With no addresses, they are looked up in the DHT. */
  public CompletableFuture<Void> connect(byte[] peer, List<String> multiaddrs) {
    return loop.call(
        () ->
            dht.reach(
                new PeerAddress(
                    PeerId.decode(peer), multiaddrs.stream().map(Multiaddr::parse).toList())));
  }

  /** Gives peers with their multiaddrs, and never this node. It tells of each as it is found. */
  public CompletableFuture<List<Map.Entry<byte[], List<String>>>> findProviders(
      byte[] key, int limit, Consumer<Map.Entry<byte[], List<String>>> onFound) {
    Consumer<PeerAddress> tell =
        provider -> {
          if (!provider.addresses().isEmpty()) {
            onFound.accept(plain(provider));
          }
        };
    CompletableFuture<List<PeerAddress>> search =
        loop.call(() -> dht.findProviders(Multihash.decode(key), limit, tell));
    CompletableFuture<List<Map.Entry<byte[], List<String>>>> result =
        search.thenApply(providers -> providers.stream().map(Switchboard::plain).toList());
    Futures.after(result, () -> search.cancel(false));
    return result;
  }

  private static Map.Entry<byte[], List<String>> plain(PeerAddress peer) {
    return Map.entry(
        peer.id().toBytes(), peer.addresses().stream().map(Multiaddr::toString).toList());
  }

  /** Announces once: renewing the record is the caller's job. */
  public CompletableFuture<Void> provide(byte[] key) {
    return loop.call(() -> dht.provide(Multihash.decode(key)));
  }

  public CompletableFuture<Boolean> holds(byte[] multihash) {
    return loop.call(
        () -> CompletableFuture.completedFuture(setup.store().has(Multihash.decode(multihash))));
  }

  /** Whether the node is itself waiting for the block. */
  public boolean wants(byte[] multihash) {
    return exchange.wants(Multihash.decode(multihash));
  }
}
