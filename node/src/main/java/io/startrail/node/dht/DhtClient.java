package io.startrail.node.dht;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.kademlia.DualKademlia;
import io.startrail.kademlia.Kademlia;
import io.startrail.kademlia.Network;
import io.startrail.kademlia.Parameters;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.ResourceLimits;
import io.startrail.node.net.Swarm;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The node's {@link DualKademlia}, in the node's own types. That class documents each call. */
public final class DhtClient {
  private final SwarmTransport transport;
  private final DualKademlia dhts;

  public DhtClient(Loop loop, Swarm swarm, DhtSettings settings, Random random) {
    transport = new SwarmTransport(swarm);
    Parameters parameters =
        new Parameters(
            settings.k(),
            settings.alpha(),
            settings.recordLifetime(),
            () -> ResourceLimits.PROVIDER_BYTES,
            ResourceLimits.VALUE_BYTES);
    dhts = new DualKademlia(transport, new LoopScheduler(loop), parameters, random);
  }

  /** Before the node starts: it is to admit no server, so that every walk ends at once. */
  public void stayOut() {
    transport.ignoreServers();
  }

  /** Whether the peer is in either routing table. From any thread. */
  public boolean inTable(PeerId peer) {
    return dhts.inTable(peer);
  }

  Kademlia in(Network network) {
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

  public CompletableFuture<List<PeerAddress>> closestPeers(Network network, byte[] key) {
    return Contacts.toPeers(in(network).closestPeers(key));
  }

  public CompletableFuture<Void> provideAt(PeerAddress server, List<Multihash> keys) {
    return dhts.provideAt(Contacts.of(server), keys);
  }

  public CompletableFuture<Void> provideAt(
      Network network, PeerAddress server, List<Multihash> keys) {
    return in(network).provideAt(Contacts.of(server), keys);
  }

  public CompletableFuture<Optional<List<Multiaddr>>> findSelf(Network network, Multihash key) {
    return in(network).findSelf(key);
  }

  public CompletableFuture<List<byte[]>> getValues(byte[] key) {
    return dhts.getValues(key);
  }

  public CompletableFuture<List<byte[]>> getValues(Network network, byte[] key) {
    return in(network).getValues(key);
  }

  public CompletableFuture<Void> putValue(byte[] key, byte[] value) {
    return dhts.putValue(key, value);
  }
}
