package io.startrail.node;

import io.netty.channel.EventLoop;
import io.startrail.addresses.DialBacks;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.RoutingType;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.common.LogLines;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.dht.DhtServer;
import io.startrail.node.exchange.Bitswap;
import io.startrail.node.exchange.KuboPeers;
import io.startrail.node.loop.Loop;
import io.startrail.node.nat.HolePunching;
import io.startrail.node.nat.Reachability;
import io.startrail.node.nat.RelayDialer;
import io.startrail.node.nat.Reservations;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.Swarm;
import io.startrail.node.store.Storage;
import io.startrail.node.transport.Transports;
import io.startrail.node.transport.relay.Circuits;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Assembles one node's protocols, and is the class that an agent weaves and calls. Every lookup and
 * Bitswap message from the network passes through a public method here, so the public names and
 * signatures are a contract.
 *
 * <p>They use only JDK types, because an agent has its own copies of our classes. Peers are binary
 * peer IDs, and keys are bare multihashes.
 *
 * <p>The {@code on} methods, {@link #providesItself}, {@link #otherProviders} and {@link
 * #readLocal} run on the event loop. The others are for any thread.
 */
public final class Switchboard {
  final Loop loop;
  final Swarm swarm;
  final RelayDialer dialer;
  final DhtClient dht;
  final Storage storage;
  final Bitswap bitswap;
  final CompletableFuture<Void> joined = new CompletableFuture<>();
  private final NodeSettings settings;
  private final Reachability reachability;
  private final DhtServer publicDht;
  private final DhtServer lanDht;
  private final Bootstrapper bootstrapper;

  Switchboard(NodeSettings settings, EventLoop thread, Executor disk) {
    this.settings = settings;
    loop = new Loop(thread, settings.timeScale());
    swarm =
        new Swarm(
            loop, settings.identity(), settings.limits(), settings.announce(), settings.dns());
    Circuits circuits =
        Transports.addTo(
            swarm, loop, settings.identity(), settings.certificate(), settings.links());
    dialer = new RelayDialer(loop, swarm, circuits, new HolePunching(loop, swarm, circuits));
    reachability = new Reachability(loop, swarm);
    if (settings.takesRelays() && !swarm.own().areFixed()) {
      reachability.onReview(
          new Reservations(loop, swarm, circuits, reachability::isUndiallable)::review);
    }
    storage = new Storage(settings.store(), disk, loop);
    dht = new DhtClient(loop, swarm, dialer, settings.dht(), settings.random());
    publicDht = new DhtServer(DhtNetwork.PUBLIC, swarm, dht);
    lanDht = new DhtServer(DhtNetwork.LAN, swarm, dht);
    bootstrapper =
        new Bootstrapper(
            loop,
            swarm,
            dht,
            List.of(publicDht, lanDht),
            settings.namedPeers(),
            settings.publicPeers());
    bitswap =
        new Bitswap(
            loop,
            swarm,
            dht,
            storage,
            settings.isFull(),
            settings.onBlock(),
            settings.readsLikeKubo() ? new KuboPeers(settings.random()) : null,
            cid -> readLocal(cid.toBytes()),
            (peer, frame) -> onBitswap(peer.toBytes(), frame));
    swarm.favour(dht::inTable);
    if (settings.routing() == RoutingType.NONE) {
      dht.disable();
    }
    if (settings.servesDht()) {
      publicDht.serve((peer, key) -> onGetProviders(peer.toBytes(), key));
      lanDht.serve((peer, key) -> providersReply(lanDht, peer.toBytes(), key));
    }
    swarm.addObserver(
        new Swarm.Observer() {
          @Override
          public void onConnected(PeerId peer) {
            bitswap.onConnected();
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
      if (settings.mustListen()) {
        throw new IOException(problem);
      }
      LogLines.print("node: " + problem + "; will keep trying. See Addresses.Swarm.");
    }
    Futures.after(loop.call(bootstrapper::join), () -> joined.complete(null));
  }

  private CompletableFuture<Void> listen() {
    swarm.listen(settings.listen());
    if (settings.isFull()) {
      reachability.start();
    }
    if (settings.servesDht() && settings.routing() == RoutingType.AUTO) {
      DhtAutoMode.start(swarm, reachability, bootstrapper::refreshSoon);
    }
    return CompletableFuture.completedFuture(null);
  }

  /** Nothing runs or is sent after this. Called once. */
  public void stop() {
    loop.stop();
  }

  /** A peer asks the public DHT for the providers of a key. Returns the encoded reply. */
  public byte[] onGetProviders(byte[] peer, byte[] key) {
    return providersReply(publicDht, peer, key);
  }

  private byte[] providersReply(DhtServer server, byte[] peer, byte[] key) {
    onLookup(peer, key);
    List<PeerAddress> known = new ArrayList<>();
    if (providesItself(key)) {
      known.add(swarm.self());
    }
    otherProviders(key)
        .forEach(other -> known.add(JdkTypes.toPeer(other.getKey(), other.getValue())));
    return server.providersReply(PeerId.decode(peer), key, known);
  }

  /** A peer asks either DHT for the providers of a key. This is empty, for an agent to weave. */
  public void onLookup(byte[] peer, byte[] key) {}

  /** Peers to name as providers besides those that left a record. Only an agent adds any. */
  public List<Map.Entry<byte[], List<String>>> otherProviders(byte[] key) {
    return List.of();
  }

  /** Whether the node names itself in its reply to a lookup of this key. */
  public boolean providesItself(byte[] key) {
    try {
      return settings.store().has(Multihash.decode(key));
    } catch (MalformedException notAMultihash) {
      return false;
    }
  }

  /** The block, if it can be had without the network. The result may come on any thread. */
  public CompletableFuture<Optional<byte[]>> readLocal(byte[] cid) {
    return readStored(Cid.decode(cid).multihash());
  }

  /** A Bitswap message has arrived. The frame is its encoding, without the length prefix. */
  public void onBitswap(byte[] peer, byte[] frame) {
    bitswap.receive(PeerId.decode(peer), Message.decode(frame));
  }

  /** The peer's last connection has closed. */
  public void onDisconnect(byte[] peer) {
    bitswap.onDisconnected(PeerId.decode(peer));
  }

  public @Nullable Path repo() {
    return settings.repo();
  }

  public byte[] self() {
    return settings.identity().id().toBytes();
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
    return settings.namedPeers().stream().anyMatch(named -> named.id().equals(id));
  }

  /** The multiaddrs at which a connected peer can be dialled. */
  public List<String> listenAddressesOf(byte[] peer) {
    List<Multiaddr> claimed = swarm.infoOf(PeerId.decode(peer)).addresses();
    return JdkTypes.texts(claimed.stream().filter(swarm::canDial).toList());
  }

  public int routingTableSize() {
    return publicDht.tableSize();
  }

  public int lanRoutingTableSize() {
    return lanDht.tableSize();
  }

  public List<String> listening() {
    return JdkTypes.texts(swarm.own().listening());
  }

  /** The configured addresses that are not bound, each with the cause. */
  public Map<String, String> bindFailures() {
    return swarm.bindFailures();
  }

  public List<String> announced() {
    return JdkTypes.texts(swarm.own().announced());
  }

  /** Announces these multiaddrs beside the node's own, in place of those given before. */
  public void announceAlso(List<String> addresses) {
    List<Multiaddr> parsed = addresses.stream().map(Multiaddr::parse).toList();
    loop.execute(() -> swarm.announceAlso(parsed));
  }

  /** IP addresses, each with the number of connected peers that see the node there. */
  public Map<String, Integer> observed() {
    return swarm.own().observed();
  }

  /** How many connections peers have opened. */
  public long dialledIn() {
    return swarm.dialledIn();
  }

  /** Whether public peers have tried to dial the node, and failed. */
  public boolean isUndiallable() {
    return reachability.isUndiallable();
  }

  /** Whether a public peer has lately dialled in, and not through a relay. */
  public boolean isDiallable() {
    return reachability.verdict() == DialBacks.Verdict.DIALLABLE;
  }

  /** Keeps the connection limits from closing this peer, or no longer. It dials nobody. */
  public void keepConnected(byte[] peer, boolean keep) {
    swarm.keep(PeerId.decode(peer), keep);
  }

  /**
   * Sends an encoded message to a connected peer, and never dials. Messages keep their order,
   * except that large ones with only blocks may overtake each other. Completes when the bytes have
   * left the node. Cancelling drops the message, and resets its stream if it had begun to leave.
   */
  public CompletableFuture<Void> sendBitswap(byte[] peer, byte[] frame) {
    return loop.call(() -> bitswap.sendRaw(PeerId.decode(peer), frame));
  }

  /**
   * As {@link #sendBitswap}, for a message of only blocks that never lies on the heap. The encoder
   * writes it into a buffer of {@code mostBytes}, on the calling thread, and must not keep that.
   */
  public CompletableFuture<Void> sendBlocks(
      byte[] peer, int mostBytes, Consumer<ByteBuffer> encoder) {
    return bitswap.sendBlocks(PeerId.decode(peer), mostBytes, encoder);
  }

  /**
   * Dials a peer, and looks it up in the DHT if no address leads to it. Private addresses are
   * dialled too, so pass only trusted ones. Those that this class returns are safe: each was
   * checked against the scope of the peer that gave it.
   */
  public CompletableFuture<Void> connect(byte[] peer, List<String> multiaddrs) {
    return loop.call(() -> dht.reach(JdkTypes.toPeer(peer, multiaddrs)));
  }

  /**
   * Searches the DHT for other providers, with their multiaddrs. The callback hears of each as it
   * is found.
   */
  public CompletableFuture<List<Map.Entry<byte[], List<String>>>> findProviders(
      byte[] key, int limit, Consumer<Map.Entry<byte[], List<String>>> onFound) {
    Consumer<PeerAddress> tell =
        provider -> {
          if (!provider.addresses().isEmpty()) {
            onFound.accept(JdkTypes.entry(provider));
          }
        };
    return loop.call(() -> JdkTypes.entries(dht.findProviders(Multihash.decode(key), limit, tell)));
  }

  /** The DHT servers that are closest to the key and have answered, nearest first. */
  public CompletableFuture<List<Map.Entry<byte[], List<String>>>> closestPeers(byte[] key) {
    return loop.call(() -> JdkTypes.entries(dht.closestPeers(key)));
  }

  /** Sends one server a provider record for each key, and fails unless it took them all. */
  public CompletableFuture<Void> provideAt(
      byte[] server, List<String> multiaddrs, List<byte[]> keys) {
    return loop.call(
        () ->
            dht.provideAt(
                JdkTypes.toPeer(server, multiaddrs),
                keys.stream().map(Multihash::decode).toList()));
  }

  /** The distinct values that servers hold under a key, unverified. */
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return getValues(key, value -> {});
  }

  /** As {@link #getValues(byte[])}, and it tells of each value as it is found. */
  public CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    return loop.call(() -> dht.getValues(key, onFound));
  }

  /** As {@link #closestPeers}, in one DHT: the LAN's or the public one. */
  public CompletableFuture<List<Map.Entry<byte[], List<String>>>> closestPeersIn(
      boolean lan, byte[] key) {
    return loop.call(() -> JdkTypes.entries(dht.closestPeers(network(lan), key)));
  }

  /** As {@link #provideAt}, in one DHT. */
  public CompletableFuture<Void> provideIn(
      boolean lan, Map.Entry<byte[], List<String>> server, List<byte[]> keys) {
    return loop.call(
        () ->
            dht.provideAt(
                network(lan),
                JdkTypes.toPeer(server.getKey(), server.getValue()),
                keys.stream().map(Multihash::decode).toList()));
  }

  /**
   * Looks this node up as a provider of the key, on other servers of one DHT. Gives the multiaddrs
   * that it is listed with, which may be none, or nothing if no server lists it.
   */
  public CompletableFuture<Optional<List<String>>> findSelfIn(boolean lan, byte[] key) {
    return loop.call(
        () ->
            Futures.then(
                dht.findSelf(network(lan), Multihash.decode(key)),
                named -> CompletableFuture.completedFuture(named.map(JdkTypes::texts))));
  }

  /** The values that other servers of one DHT hold, unverified. Fails if none answered. */
  public CompletableFuture<List<byte[]>> getValuesIn(boolean lan, byte[] key) {
    return loop.call(() -> dht.getValues(network(lan), key));
  }

  private static DhtNetwork network(boolean lan) {
    return lan ? DhtNetwork.LAN : DhtNetwork.PUBLIC;
  }

  /** Stores a value in the DHT, and fails unless a server took it. */
  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return loop.call(() -> dht.putValue(key, value));
  }

  /** Announces once: renewing the record is the caller's job. */
  public CompletableFuture<Void> provide(byte[] key) {
    return loop.call(() -> dht.provide(Multihash.decode(key)));
  }

  public CompletableFuture<Boolean> holds(byte[] multihash) {
    return loop.call(
        () -> CompletableFuture.completedFuture(settings.store().has(Multihash.decode(multihash))));
  }

  /** The block, if the node's own store has it. */
  public CompletableFuture<Optional<byte[]>> readOwn(byte[] multihash) {
    return loop.call(() -> readStored(Multihash.decode(multihash)));
  }

  private CompletableFuture<Optional<byte[]>> readStored(Multihash key) {
    return storage.sizeOf(key) < 0
        ? CompletableFuture.completedFuture(Optional.empty())
        : storage.read(key);
  }

  /** Whether the node is itself waiting for the block. */
  public boolean wants(byte[] multihash) {
    return bitswap.wants(Multihash.decode(multihash));
  }
}
