package io.startrail.node.dht;

import io.startrail.addresses.Scope;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Capacity;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.PeerInfo;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Stream;
import io.startrail.node.net.Swarm;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** What this node knows of one DHT, and its answers to other peers there. */
public final class DhtServer implements Swarm.Listener {
  private static final int MAX_KEY_BYTES = 256;

  final Network network;
  final RoutingTable table;
  private final Loop loop;
  private final Swarm swarm;
  private final ProviderRecords records;
  private final ValueRecords values;
  private volatile boolean serving = true;
  private volatile Protocol.@Nullable Receiver receiver;

  private DhtServer(Network network, Loop loop, Swarm swarm, DhtSettings settings) {
    this.network = network;
    this.loop = loop;
    this.swarm = swarm;
    this.table = new RoutingTable(swarm.self().id(), settings.k());
    this.records = new ProviderRecords(Capacity.PROVIDER_RECORDS, settings.recordLifetime());
    this.values = new ValueRecords(Capacity.VALUE_BYTES, settings.recordLifetime());
    swarm.addListener(this);
  }

  public static DhtServer ofPublic(Loop loop, Swarm swarm, DhtSettings settings) {
    return new DhtServer(Network.PUBLIC, loop, swarm, settings);
  }

  public static DhtServer ofLan(Loop loop, Swarm swarm, DhtSettings settings) {
    return new DhtServer(Network.LAN, loop, swarm, settings);
  }

  /** Starts answering. The function gives the encoded reply to a peer's GET_PROVIDERS for a key. */
  public void serve(BiFunction<PeerId, byte[], byte[]> onGetProviders) {
    receiver = (stream, frame) -> answer(stream, frame, onGetProviders);
    if (serving) {
      swarm.serve(network.protocol, receiver);
    }
  }

  /** Whether to answer and advertise this DHT. The node's own lookups go on either way. */
  public void setServing(boolean wanted) {
    if (serving != wanted) {
      serving = wanted;
      swarm.setServed(network.protocol, wanted ? receiver : null);
    }
  }

  /** From any thread. */
  public boolean isServing() {
    return serving && receiver != null;
  }

  /** Whether the peer is in the routing table. From any thread. */
  public boolean inTable(PeerId peer) {
    return table.contains(peer);
  }

  /** Whether a walk would have anybody to ask. */
  public boolean hasServers() {
    return table.size() > 0;
  }

  /** From any thread. */
  public int tableSize() {
    return table.size();
  }

  @Override
  public void onIdentified(PeerAddress peer, PeerInfo info) {
    PeerAddress here = asMember(peer);
    if (isServer(peer.id()) && here.isDialable()) {
      table.add(here);
    } else {
      table.remove(peer.id());
    }
  }

  /** Whether a connected peer serves this DHT. */
  boolean isServer(PeerId peer) {
    PeerInfo info = swarm.infoOf(peer);
    // Embedded nodes on one machine meet in the other DHT, and would do every lookup twice.
    boolean twin = info.isEmbeddedNode() && swarm.scopeOf(peer) == Scope.LOOPBACK;
    return info.protocols().contains(network.protocol.id())
        && (network == Network.PUBLIC || (swarm.isNeighbour(peer) && !twin));
  }

  /** The LAN DHT reaches its members only on the LAN. */
  PeerAddress asMember(PeerAddress peer) {
    return network == Network.PUBLIC
        ? peer
        : peer.withAddresses(peer.addresses().stream().filter(Swarm::isNearby).toList());
  }

  /** The encoded reply, which names the given providers before those that left a record. */
  public byte[] providersReply(PeerId asker, byte[] key, List<PeerAddress> first) {
    Map<PeerId, PeerAddress> providers = new LinkedHashMap<>();
    first.forEach(provider -> providers.putIfAbsent(provider.id(), provider));
    for (PeerAddress recorded : providersOf(key)) {
      providers.merge(recorded.id(), recorded, (given, same) -> given.isDialable() ? given : same);
    }
    return new DhtMessage(
            DhtMessage.GET_PROVIDERS, key, closer(key, asker), List.copyOf(providers.values()))
        .encode(swarm.scopeOf(asker));
  }

  List<PeerAddress> providersOf(byte[] key) {
    return records.of(key, loop.now());
  }

  byte[] valueOf(byte[] key) {
    return values.get(key, loop.now());
  }

  /** Throws {@link MalformedException} for a value that is not to be held. */
  void store(byte[] key, byte[] value) {
    values.put(key, value, loop.now());
  }

  private void answer(Stream stream, byte[] frame, BiFunction<PeerId, byte[], byte[]> providers) {
    PeerId asker = stream.peer();
    if (!serving) {
      throw new MalformedException("this DHT is no longer served");
    }
    if (network == Network.LAN && !swarm.isNeighbour(asker)) {
      throw new MalformedException("the LAN DHT is not for peers elsewhere");
    }
    DhtMessage request = DhtMessage.decode(frame, swarm.scopeOf(asker));
    byte[] key = request.key();
    if (request.type() == DhtMessage.GET_PROVIDERS) {
      stream.post(providers.apply(asker, checked(key, DhtMessage.MAX_PROVIDER_KEY_BYTES)));
    } else if (request.type() == DhtMessage.ADD_PROVIDER) {
      addProvider(asker, checked(key, DhtMessage.MAX_PROVIDER_KEY_BYTES), request);
    } else {
      stream.post(replyTo(request, asker).encode(swarm.scopeOf(asker)));
    }
  }

  private DhtMessage replyTo(DhtMessage request, PeerId asker) {
    long type = request.type();
    if (type == DhtMessage.PING) {
      return DhtMessage.request(DhtMessage.PING, new byte[0]);
    }
    byte[] key = checked(request.key(), MAX_KEY_BYTES);
    if (type == DhtMessage.FIND_NODE) {
      return new DhtMessage(type, key, targetAndCloser(key, asker), List.of());
    }
    if (type == DhtMessage.GET_VALUE) {
      return new DhtMessage(type, key, valueOf(key), closer(key, asker), List.of());
    }
    if (type == DhtMessage.PUT_VALUE) {
      store(key, request.value());
      return DhtMessage.put(key, request.value());
    }
    throw new MalformedException("DHT requests of type " + type + " are not served");
  }

  private List<PeerAddress> closer(byte[] key, PeerId asker) {
    return table.closest(key, peer -> !peer.id().equals(asker) && isOfUse(peer, asker));
  }

  private boolean isOfUse(PeerAddress peer, PeerId asker) {
    Scope scope = swarm.scopeOf(asker);
    return peer.addresses().stream().anyMatch(address -> scope.admits(address.scope()));
  }

  /** A connected peer is named even if it is no server, which is how clients are found. */
  private List<PeerAddress> targetAndCloser(byte[] key, PeerId asker) {
    List<PeerAddress> peers = new ArrayList<>(closer(key, asker));
    try {
      PeerAddress target = swarm.addressOf(PeerId.decode(key));
      if (!target.id().equals(asker)
          && isOfUse(target, asker)
          && peers.stream().noneMatch(peer -> peer.id().equals(target.id()))) {
        peers.add(0, target);
      }
    } catch (MalformedException notAPeerId) {
      // Any key may be walked towards.
    }
    return peers;
  }

  private static byte[] checked(byte[] key, int maxBytes) {
    if (key.length == 0 || key.length > maxBytes) {
      throw new MalformedException("a DHT key has 1 to " + maxBytes + " bytes");
    }
    return key;
  }

  /** A peer may announce only itself. */
  private void addProvider(PeerId sender, byte[] key, DhtMessage request) {
    for (PeerAddress provider : request.providers()) {
      if (provider.id().equals(sender)) {
        PeerAddress identified = provider.withAddresses(swarm.infoOf(sender).addresses());
        boolean nothingNew =
            provider.addresses().isEmpty() || provider.addresses().equals(identified.addresses());
        // Sharing the list with the sender's other records saves most of a record's memory.
        records.add(key, nothingNew ? identified : provider, loop.now());
      }
    }
  }
}
