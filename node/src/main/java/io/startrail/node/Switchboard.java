package io.startrail.node;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.RoutingType;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.kademlia.Network;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.dht.DhtServer;
import io.startrail.node.exchange.Exchange;
import io.startrail.node.exchange.KuboPeers;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import io.startrail.node.store.Storage;
import io.startrail.node.transport.Transports;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayList;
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
 * #providesItself}, {@link #otherProviders} and {@link #readLocal} run on the event loop; the rest
 * are for any thread.
 */
public final class Switchboard {
  final Loop loop;
  final Swarm swarm;
  final DhtClient dht;
  final Storage storage;
  final Exchange exchange;
  final CompletableFuture<Void> joined = new CompletableFuture<>();
  private final Setup setup;
  private final DhtServer publicDht;
  private final DhtServer lanDht;
  private final Bootstrapper bootstrapper;

  Switchboard(Setup setup, Threads threads) {
    this.setup = setup;
    loop = new Loop(threads.eventLoop(), setup.timeScale());
    swarm = new Swarm(loop, setup.identity(), setup.limits(), setup.announce(), setup.dns());
    Transports.addTo(swarm, loop, setup.identity(), setup.links());
    storage = new Storage(setup.store(), threads.disk(), loop);
    dht = new DhtClient(loop, swarm, setup.dht(), setup.random());
    publicDht = new DhtServer(Network.PUBLIC, swarm, dht);
    lanDht = new DhtServer(Network.LAN, swarm, dht);
    bootstrapper =
        new Bootstrapper(
            loop, swarm, dht, List.of(publicDht, lanDht), setup.namedPeers(), setup.publicPeers());
    exchange =
        new Exchange(
            loop,
            swarm,
            dht,
            storage,
            setup.isFull(),
            setup.onBlock(),
            setup.readsLikeKubo() ? new KuboPeers(setup.random()) : null,
            cid -> readLocal(cid.toBytes()),
            (peer, frame) -> onBitswap(peer.toBytes(), frame));
    swarm.favour(dht::inTable);
    if (setup.routing() == RoutingType.NONE) {
      dht.stayOut();
    }
    if (setup.servesDht()) {
      publicDht.serve((peer, key) -> onGetProviders(peer.toBytes(), key));
      lanDht.serve((peer, key) -> providersReply(lanDht, peer.toBytes(), key));
    }
    swarm.addObserver(
        new Swarm.Observer() {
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
    loop.call(this::listen).join();
    for (Map.Entry<String, String> failure : bindFailures().entrySet()) {
      String problem = "cannot listen on " + failure.getKey() + ": " + failure.getValue();
      if (setup.mustListen()) {
        throw new IOException(problem);
      }
      System.err.println("node: " + problem + "; will keep trying. See Addresses.Swarm.");
    }
    Futures.after(loop.call(bootstrapper::join), () -> joined.complete(null));
  }

  private CompletableFuture<Void> listen() {
    swarm.listen(setup.listen());
    if (setup.servesDht() && setup.routing() == RoutingType.AUTO) {
      PublicService.start(loop, swarm, bootstrapper::refreshSoon);
    }
    return CompletableFuture.completedFuture(null);
  }

  /** Nothing runs or is sent after this. Called once. */
  public void stop() {
    loop.stop();
  }

  /** Returns the public DHT's encoded reply. */
  public byte[] onGetProviders(byte[] peer, byte[] key) {
    return providersReply(publicDht, peer, key);
  }

  private byte[] providersReply(DhtServer server, byte[] peer, byte[] key) {
    onLookup(peer, key);
    List<PeerAddress> known = new ArrayList<>();
    if (providesItself(key)) {
      known.add(swarm.self());
    }
    otherProviders(key).forEach(other -> known.add(Plain.toPeer(other.getKey(), other.getValue())));
    return server.providersReply(PeerId.decode(peer), key, known);
  }

  /** A peer asks either DHT for the providers of a key. The node itself makes nothing of it. */
  public void onLookup(byte[] peer, byte[] key) {}

  /** Peers to name as providers besides those that left a record. The node knows of none. */
  public List<Map.Entry<byte[], List<String>>> otherProviders(byte[] key) {
    return List.of();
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

  /** Whether the operator gave this peer as a bootstrap or peering peer. */
  public boolean isConfigured(byte[] peer) {
    PeerId id = PeerId.decode(peer);
    return setup.namedPeers().stream().anyMatch(named -> named.id().equals(id));
  }

  /** The multiaddrs at which a connected peer can be dialled. */
  public List<String> listenAddressesOf(byte[] peer) {
    List<Multiaddr> claimed = swarm.infoOf(PeerId.decode(peer)).addresses();
    return Plain.texts(claimed.stream().filter(swarm::canDial).toList());
  }

  public int routingTableSize() {
    return publicDht.tableSize();
  }

  public int lanRoutingTableSize() {
    return lanDht.tableSize();
  }

  public List<String> listening() {
    return Plain.texts(swarm.own().listening());
  }

  /** The configured addresses that are not bound, each with the cause. */
  public Map<String, String> bindFailures() {
    return swarm.bindFailures();
  }

  public List<String> announced() {
    return Plain.texts(swarm.own().announced());
  }

  /** IP addresses, each with the number of connected peers that see the node there. */
  public Map<String, Integer> observed() {
    return swarm.own().observed();
  }

  /** How many connections peers have opened. */
  public long dialledIn() {
    return swarm.dialledIn();
  }

  /** Keeps the connection limits from closing this peer, or no longer. It dials nobody. */
  public void keepConnected(byte[] peer, boolean keep) {
    swarm.keep(PeerId.decode(peer), keep);
  }

  /**
   * Sends on a stream of ours, and never dials. Only large messages of blocks may overtake.
   * Completes when the bytes have gone to the socket. Cancelling frees them, and resets the stream
   * if they had begun to leave.
   */
  public CompletableFuture<Void> sendBitswap(byte[] peer, byte[] frame) {
    return loop.call(() -> exchange.sendRaw(PeerId.decode(peer), frame));
  }

  /**
   * The caller vouches for the addresses, private ones too: all that this class gives out has been
   * checked against its source. If none leads to the peer, it is looked up in the DHT.
   */
  public CompletableFuture<Void> connect(byte[] peer, List<String> multiaddrs) {
    return loop.call(() -> dht.reach(Plain.toPeer(peer, multiaddrs)));
  }

  /** Gives peers with their multiaddrs, and never this node. It tells of each as it is found. */
  public CompletableFuture<List<Map.Entry<byte[], List<String>>>> findProviders(
      byte[] key, int limit, Consumer<Map.Entry<byte[], List<String>>> onFound) {
    Consumer<PeerAddress> tell =
        provider -> {
          if (!provider.addresses().isEmpty()) {
            onFound.accept(Plain.entry(provider));
          }
        };
    return loop.call(() -> Plain.entries(dht.findProviders(Multihash.decode(key), limit, tell)));
  }

  /** The DHT servers closest to any key that answered, nearest first. */
  public CompletableFuture<List<Map.Entry<byte[], List<String>>>> closestPeers(byte[] key) {
    return loop.call(() -> Plain.entries(dht.closestPeers(key)));
  }

  /** Fails unless this server took a provider record for each key. */
  public CompletableFuture<Void> provideAt(
      byte[] server, List<String> multiaddrs, List<byte[]> keys) {
    return loop.call(
        () ->
            dht.provideAt(
                Plain.toPeer(server, multiaddrs), keys.stream().map(Multihash::decode).toList()));
  }

  /** The distinct values that servers hold under a key, unverified. */
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return loop.call(() -> dht.getValues(key));
  }

  /** The closest servers that answered in the LAN's DHT, or else in the public one. */
  public CompletableFuture<List<Map.Entry<byte[], List<String>>>> closestPeersIn(
      boolean lan, byte[] key) {
    return loop.call(() -> Plain.entries(dht.closestPeers(network(lan), key)));
  }

  /** As {@link #provideAt}, in one DHT. */
  public CompletableFuture<Void> provideIn(
      boolean lan, Map.Entry<byte[], List<String>> server, List<byte[]> keys) {
    return loop.call(
        () ->
            dht.provideAt(
                network(lan),
                Plain.toPeer(server.getKey(), server.getValue()),
                keys.stream().map(Multihash::decode).toList()));
  }

  /** The multiaddrs with which other servers of one DHT name this node as a provider, if any do. */
  public CompletableFuture<Optional<List<String>>> findSelfIn(boolean lan, byte[] key) {
    return loop.call(
        () ->
            Futures.then(
                dht.findSelf(network(lan), Multihash.decode(key)),
                named -> CompletableFuture.completedFuture(named.map(Plain::texts))));
  }

  /** The values that other servers of one DHT hold, unverified. Fails if none answered. */
  public CompletableFuture<List<byte[]>> getValuesIn(boolean lan, byte[] key) {
    return loop.call(() -> dht.getValues(network(lan), key));
  }

  private static Network network(boolean lan) {
    return lan ? Network.LAN : Network.PUBLIC;
  }

  /** Fails unless a server took it. */
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return loop.call(() -> dht.putValue(key, value));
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
