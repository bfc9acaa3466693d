package io.startrail.kademlia;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * A node's routing table, walks and records in one DHT. Cancelling a result stops the walk behind
 * it.
 */
public final class Kademlia {
  private static final Duration WALK_TIME = Duration.ofSeconds(60);
  private static final int MAX_WALKS = 1024;
  private static final int MAX_PROBES = 256;
  private static final int MAX_VALUES = 32;
  private static final long STALE_AFTER = Duration.ofHours(1).toNanos();
  private static final int STALE_AT_ONCE = 32;

  final DhtTransport transport;
  final Scheduler scheduler;
  final Parameters parameters;
  final Membership members;
  final Requests requests;
  private final DhtNetwork network;
  private final RequestHandler server;
  private final Random random;
  private final Set<PeerId> probed = new HashSet<>();
  private int walks;

  Kademlia(
      DhtNetwork network,
      DhtTransport transport,
      Scheduler scheduler,
      Parameters parameters,
      Random random) {
    this.network = network;
    this.transport = transport;
    this.scheduler = scheduler;
    this.parameters = parameters;
    this.random = random;
    this.members = new Membership(network, transport, scheduler, parameters.k());
    this.requests = new Requests(network, transport, scheduler, members);
    this.server = new RequestHandler(transport, scheduler, members, parameters);
  }

  public RequestHandler server() {
    return server;
  }

  /** From any thread. */
  public int tableSize() {
    return members.table.size();
  }

  /** From any thread. */
  public boolean inTable(PeerId peer) {
    return members.table.get(peer) != null;
  }

  /** Whether a walk would have anybody to ask. */
  public boolean hasServers() {
    return tableSize() > 0 || transport.knownServers(network).stream().anyMatch(transport::canDial);
  }

  /** From any thread. */
  public boolean hasPublicServers() {
    return members.table.has(peer -> peer.isOfUseTo(Scope.PUBLIC));
  }

  /** A connected peer has said what it speaks. A server enters the table once it has answered. */
  public void onIdentified(PeerId peer) {
    DhtTransport.Connected connected = transport.connected(peer);
    if (connected == null) {
      return;
    }
    if (!transport.serves(peer, network) || !transport.canDial(connected.contact())) {
      members.table.remove(peer);
      return;
    }
    members.returned(peer);
    // A request that is already open will do, unless it is slow: it may have gone to an old
    // address.
    if (members.wants(connected)
        && (!requests.isAsking(peer) || requests.silenceOf(peer) >= requests.slowAfter(peer))) {
      probe(members.asMember(connected.contact()));
    }
  }

  private void probe(Contact peer) {
    if (probed.size() < MAX_PROBES && probed.add(peer.id())) {
      Futures.after(
          requests.ask(peer, DhtMessage.request(DhtMessage.FIND_NODE, peer.id().toBytes())),
          () -> probed.remove(peer.id()));
    }
  }

  /** Fills the table, checks its long-silent members, and makes the node known. */
  public CompletableFuture<Void> refresh() {
    members.table.silentSince(scheduler.now() - STALE_AFTER, STALE_AT_ONCE).forEach(this::probe);
    return new Refresh(this, random).run();
  }

  /** The closest servers that answered, nearest first, at their direct addresses. */
  public CompletableFuture<List<Contact>> closestPeers(byte[] key) {
    return Futures.then(
        closest(key), servers -> completedFuture(servers.stream().map(transport::direct).toList()));
  }

  /** Fails unless the server took a record for every key. */
  public CompletableFuture<Void> provideAt(Contact peer, List<Multihash> keys) {
    return Providing.at(this, peer, keys);
  }

  /**
   * Checks whether other servers name this node as a provider of the key, and at which addresses.
   */
  public CompletableFuture<Optional<List<Multiaddr>>> findSelf(Multihash key) {
    PeerId self = transport.self().id();
    CompletableFuture<Optional<List<Multiaddr>>> result = new CompletableFuture<>();
    AtomicBoolean named = new AtomicBoolean();
    CompletableFuture<?> walk =
        walk(
            DhtMessage.request(DhtMessage.GET_PROVIDERS, key.toBytes()),
            (from, reply) -> {
              for (Contact provider : reply.providers()) {
                if (provider.id().equals(self)) {
                  named.set(true);
                  if (!provider.addresses().isEmpty()) {
                    result.complete(Optional.of(provider.addresses()));
                  }
                }
              }
            });
    Futures.when(
        walk,
        ended -> result.complete(named.get() ? Optional.of(List.of()) : Optional.empty()),
        result::completeExceptionally);
    Futures.cancelWith(result, walk);
    return result;
  }

  /** The distinct values that other servers hold, unverified. Fails if no server answered. */
  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return getValues(key, value -> {});
  }

  CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    Set<ByteBuffer> values = new LinkedHashSet<>();
    return Futures.then(
        walk(
            DhtMessage.request(DhtMessage.GET_VALUE, key),
            (from, reply) -> {
              if (reply.value().length > 0
                  && values.size() < MAX_VALUES
                  && values.add(ByteBuffer.wrap(reply.value()))) {
                onFound.accept(reply.value());
              }
            }),
        answered ->
            answered.isEmpty()
                ? failedFuture(new IOException("no DHT peer answered"))
                : completedFuture(values.stream().map(ByteBuffer::array).toList()));
  }

  CompletableFuture<List<Contact>> closest(byte[] key) {
    return walk(DhtMessage.request(DhtMessage.FIND_NODE, key), (from, reply) -> {});
  }

  /**
   * Starts a walk. It tells of each reply, with the server that gave it, but only after this has
   * returned.
   */
  CompletableFuture<List<Contact>> walk(
      DhtMessage request, BiConsumer<Contact, DhtMessage> onReply) {
    if (walks == MAX_WALKS) {
      return failedFuture(new IOException(MAX_WALKS + " DHT lookups are running already"));
    }
    members.takeLostToRetry().forEach(this::probe);
    CompletableFuture<List<Contact>> walk = new DhtWalk(this, request, onReply).start();
    walks++;
    Futures.after(walk, () -> walks--);
    return scheduler.within(WALK_TIME, "a DHT lookup", walk);
  }
}
