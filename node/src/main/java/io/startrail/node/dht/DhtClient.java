package io.startrail.node.dht;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.kademlia.DualKademlia;
import io.startrail.kademlia.Kademlia;
import io.startrail.kademlia.Parameters;
import io.startrail.kademlia.Scheduler;
import io.startrail.node.loop.Loop;
import io.startrail.node.nat.RelayDialer;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.ResourceLimits;
import io.startrail.node.net.Swarm;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The node's {@link DualKademlia}, in the node's own types. That class documents each call. */
public final class DhtClient {
  private final DhtMessenger messenger;
  private final DualKademlia dhts;

  public DhtClient(
      Loop loop, Swarm swarm, RelayDialer dialer, DhtSettings settings, Random random) {
    messenger = new DhtMessenger(swarm, dialer);
    Parameters parameters =
        new Parameters(
            settings.k(),
            settings.alpha(),
            settings.recordLifetime(),
            () -> ResourceLimits.PROVIDER_BYTES,
            ResourceLimits.VALUE_BYTES);
    dhts = new DualKademlia(messenger, new LoopScheduler(loop), parameters, random);
  }

  /**
   * For {@code Routing.Type} {@code none}: the routing tables stay empty, so every walk ends at
   * once. Call it before the node starts.
   */
  public void disable() {
    messenger.ignoreServers();
  }

  /** Whether the peer is in either routing table. From any thread. */
  public boolean inTable(PeerId peer) {
    return dhts.inTable(peer);
  }

  Kademlia in(DhtNetwork network) {
    return dhts.in(network);
  }

  public CompletableFuture<Void> refresh() {
    return dhts.refresh();
  }

  public CompletableFuture<Void> reach(PeerAddress peer) {
    return dhts.reach(Contacts.of(peer));
  }

  public CompletableFuture<List<PeerAddress>> findProviders(
      Multihash hash, int limit, Consumer<PeerAddress> onFound) {
    return Contacts.toPeers(
        dhts.findProviders(
            hash, limit, List.of(), found -> onFound.accept(Contacts.toPeer(found))));
  }

  public CompletableFuture<Void> provide(Multihash hash) {
    return dhts.provide(hash);
  }

  public CompletableFuture<List<PeerAddress>> closestPeers(byte[] key) {
    return Contacts.toPeers(dhts.closestPeers(key));
  }

  public CompletableFuture<List<PeerAddress>> closestPeers(DhtNetwork network, byte[] key) {
    return Contacts.toPeers(in(network).closestPeers(key));
  }

  public CompletableFuture<Void> provideAt(PeerAddress server, List<Multihash> keys) {
    return dhts.provideAt(Contacts.of(server), keys);
  }

  public CompletableFuture<Void> provideAt(
      DhtNetwork network, PeerAddress server, List<Multihash> keys) {
    return in(network).provideAt(Contacts.of(server), keys);
  }

  public CompletableFuture<Optional<List<Multiaddr>>> findSelf(DhtNetwork network, Multihash key) {
    return in(network).findSelf(key);
  }

  public CompletableFuture<List<byte[]>> getValues(byte[] key, Consumer<byte[]> onFound) {
    return dhts.getValues(key, onFound);
  }

  public CompletableFuture<List<byte[]>> getValues(DhtNetwork network, byte[] key) {
    return in(network).getValues(key);
  }

  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return dhts.putValue(key, value);
  }

  /** The node's event loop and clock, as the DHT uses them. */
  private record LoopScheduler(Loop loop) implements Scheduler {
    @Override
    public void execute(Runnable task) {
      loop.execute(task);
    }

    @Override
    public long now() {
      return loop.now();
    }

    @Override
    public Runnable after(long nanos, Runnable task) {
      return loop.after(Duration.ofNanos(nanos), task)::cancel;
    }

    @Override
    public long unhurried(Duration wait) {
      return loop.unhurried(wait).toNanos();
    }
  }
}
