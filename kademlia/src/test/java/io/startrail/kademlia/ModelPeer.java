package io.startrail.kademlia;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.HashFunction;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A host whose connections are only delays. It runs the real DHT, and the real wire format. */
final class ModelPeer implements DhtTransport {
  private static final long DIAL_TIMEOUT = Duration.ofSeconds(5).toNanos();
  private static final int ROUND_TRIPS_TO_DIAL = 4;

  final PeerId id;
  final BigInteger position;
  final Set<PeerId> connections = new LinkedHashSet<>();
  final List<Multiaddr> dialled = new ArrayList<>();
  Multiaddr address;
  long oneWay;
  boolean serving;
  boolean settled;

  /** Its packets are dropped. */
  boolean dark;

  /** It takes connections and says that it serves, but answers nothing. */
  boolean mute;

  boolean readsOneMessageAStream;

  /** As a plain Nabu that handles requests on a pool may: it names only itself, with no address. */
  boolean repliesBeforeItsReset;

  /** As Helia, which files records under the multihash, but names the servers near the CID. */
  boolean readsKeysAsCids;

  /** How many of the next streams it resets unread, as a server at its limits does. */
  int resetsLeft;

  boolean discardsRecords;
  boolean dialsRelays;
  int streamsOpened;

  private final ModelNetwork network;
  private final VirtualTime time;
  private DualKademlia dhts;

  ModelPeer(ModelNetwork network, PeerId id, Multiaddr address) {
    this.network = network;
    this.time = network.time;
    this.id = id;
    this.address = address;
    this.position = fullPosition(id.toBytes());
    // Two peers make a round trip of 30 to 100 ms.
    this.oneWay = TimeUnit.MICROSECONDS.toNanos(7_500 + network.random.nextInt(17_500));
  }

  static BigInteger fullPosition(byte[] key) {
    return new BigInteger(1, HashFunction.SHA2_256.hash(key).digest());
  }

  /** Made at first use, as most of thousands of servers are never asked. */
  DualKademlia dhts() {
    if (dhts == null) {
      Parameters parameters =
          new Parameters(
              Parameters.K, Parameters.ALPHA, Parameters.RECORD_LIFETIME, () -> 1 << 20, 1 << 20);
      dhts = new DualKademlia(this, time, parameters, network.random);
      if (settled) {
        network.fill(id, dht().members.table);
      }
    }
    return dhts;
  }

  Kademlia dht() {
    return dhts().in(DhtNetwork.PUBLIC);
  }

  void hangUpOnAll() {
    connections.forEach(peer -> network.byId.get(peer).connections.remove(id));
    connections.clear();
  }

  @Override
  public Contact self() {
    return new Contact(id, List.of(address), Scope.PUBLIC);
  }

  @Override
  public Connected connected(PeerId peer) {
    ModelPeer other = network.byId.get(peer);
    return isConnected(peer) ? new Connected(other.self(), other.address.ip(), false) : null;
  }

  @Override
  public boolean isConnected(PeerId peer) {
    return connections.contains(peer);
  }

  @Override
  public boolean serves(PeerId peer, DhtNetwork dht) {
    return dht == DhtNetwork.PUBLIC && network.byId.get(peer).serving;
  }

  @Override
  public List<Contact> knownServers(DhtNetwork dht) {
    return connections.stream()
        .filter(peer -> serves(peer, dht))
        .map(peer -> network.byId.get(peer).self())
        .toList();
  }

  @Override
  public boolean isDirect(Multiaddr at) {
    return at.socket() != null;
  }

  @Override
  public boolean dialsRelays() {
    return dialsRelays;
  }

  @Override
  public boolean isNearby(Multiaddr at) {
    return at.scope() != Scope.PUBLIC;
  }

  /** Every name stands for its peer's address. */
  @Override
  public CompletableFuture<List<Multiaddr>> resolve(Contact peer) {
    return completedFuture(List.of(network.byId.get(peer.id()).address));
  }

  @Override
  public CompletableFuture<Void> connect(Contact peer) {
    if (isConnected(peer.id())) {
      return completedFuture(null);
    }
    dialled.addAll(peer.addresses());
    ModelPeer other = network.byId.get(peer.id());
    CompletableFuture<Void> dial = new CompletableFuture<>();
    if (dark || other.dark || !peer.addresses().contains(other.address)) {
      time.after(DIAL_TIMEOUT, () -> dial.completeExceptionally(new IOException("no answer")));
      return dial;
    }
    time.after(
        ROUND_TRIPS_TO_DIAL * roundTripTo(other),
        () -> {
          connections.add(other.id);
          other.connections.add(id);
          dial.complete(null);
          time.after(roundTripTo(other), () -> identifyEachOther(other));
        });
    return dial;
  }

  private void identifyEachOther(ModelPeer other) {
    dht().onIdentified(other.id);
    other.dht().onIdentified(id);
  }

  private long roundTripTo(ModelPeer other) {
    return 2 * (oneWay + other.oneWay);
  }

  @Override
  public CompletableFuture<DhtMessage> ask(PeerId peer, DhtNetwork dht, List<DhtMessage> messages) {
    if (!isConnected(peer)) {
      return failedFuture(new IOException("not connected"));
    }
    streamsOpened++;
    ModelPeer other = network.byId.get(peer);
    CompletableFuture<DhtMessage> reply = new CompletableFuture<>();
    if (!other.mute) {
      time.after(
          roundTripTo(other),
          () -> {
            DhtMessage answer = other.receive(id, dht, messages);
            if (answer == null) {
              reply.completeExceptionally(new IOException("the stream was reset"));
            } else {
              reply.complete(overTheWire(answer));
            }
          });
    }
    return reply;
  }

  @Override
  public CompletableFuture<Void> tell(PeerId peer, DhtNetwork dht, DhtMessage message) {
    return ask(peer, dht, List.of(message)).handle((reply, reset) -> null);
  }

  private DhtMessage receive(PeerId asker, DhtNetwork dht, List<DhtMessage> messages) {
    if (resetsLeft > 0) {
      resetsLeft--;
      return null;
    }
    DhtMessage reply = null;
    try {
      for (DhtMessage sent : readsOneMessageAStream ? messages.subList(0, 1) : messages) {
        DhtMessage request = overTheWire(sent);
        RequestHandler server = dhts().in(dht).server();
        server.check(asker, request);
        if (serving && !(discardsRecords && request.type() == DhtMessage.ADD_PROVIDER)) {
          reply =
              readsKeysAsCids ? answerByCid(server, asker, request) : server.answer(asker, request);
        }
      }
      if (repliesBeforeItsReset && messages.size() > 1) {
        List<Contact> bare = List.of(self().withAddresses(List.of()));
        return new DhtMessage(DhtMessage.FIND_NODE, id.toBytes(), bare, List.of());
      }
      return reply;
    } catch (MalformedException refused) {
      return null;
    }
  }

  private static DhtMessage answerByCid(RequestHandler server, PeerId asker, DhtMessage request) {
    int type = request.type();
    if (type != DhtMessage.ADD_PROVIDER && type != DhtMessage.GET_PROVIDERS) {
      return server.answer(asker, request);
    }
    byte[] hash = Cid.decode(request.key()).multihash().toBytes();
    return type == DhtMessage.ADD_PROVIDER
        ? server.answer(asker, new DhtMessage(type, hash, List.of(), request.providers()))
        : new DhtMessage(
            type, request.key(), server.closer(asker, request.key()), server.providersOf(hash));
  }

  private static DhtMessage overTheWire(DhtMessage message) {
    return DhtMessage.decode(message.encode(Scope.PUBLIC), Scope.PUBLIC);
  }
}
