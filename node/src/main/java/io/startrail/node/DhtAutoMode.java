package io.startrail.node;

import io.startrail.addresses.AutoNat;
import io.startrail.addresses.DialBacks;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import io.startrail.node.transport.api.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * {@code Routing.Type} {@code auto}: serves the public DHT only while public peers can dial in, and
 * asks them by AutoNAT whether they can. A server that nobody can reach takes a place in routing
 * tables, and costs each walk that meets it a timeout.
 */
final class DhtAutoMode implements Swarm.Observer {
  private static final Protocol AUTONAT = Protocol.prefixed(AutoNat.PROTOCOL, 4096);
  private static final Duration PERIOD = Duration.ofSeconds(1);

  private final Loop loop;
  private final Swarm swarm;
  private final DialBacks dialBacks;
  private final Runnable onOffered;
  private boolean offered;
  private boolean warned;

  private DhtAutoMode(Loop loop, Swarm swarm, Runnable onOffered) {
    this.loop = loop;
    this.swarm = swarm;
    this.onOffered = onOffered;
    this.dialBacks = new DialBacks(loop.now());
    this.offered = mayBeDialled();
  }

  /** Call this once the swarm listens. The callback runs whenever the node becomes a server. */
  static void start(Loop loop, Swarm swarm, Runnable onOffered) {
    DhtAutoMode mode = new DhtAutoMode(loop, swarm, onOffered);
    swarm.restrict(DhtNetwork.PUBLIC.protocol(), mode::isOfferedTo);
    swarm.addObserver(mode);
    loop.every(PERIOD, mode::tick);
  }

  /**
   * Peers on private addresses are served even when public ones are not, because a private swarm of
   * Nabu or Helia has no other DHT. That stops once the node announces a public address, since a
   * Kubo on the LAN would then pass it on to the public network as a server.
   */
  private boolean isOfferedTo(Scope peer) {
    return offered || (peer != Scope.PUBLIC && !swarm.self().isPublic());
  }

  /**
   * Without evidence, an address that only peers report is taken for a NAT's, which lets nobody in.
   */
  private boolean mayBeDialled() {
    return switch (dialBacks.verdict()) {
      case DIALLABLE -> true;
      case UNDIALLABLE -> false;
      case UNKNOWN -> swarm.own().hasPublicAddressOfItsOwn();
    };
  }

  @Override
  public void onIncoming(Endpoint from) {
    if (from.ip() != null && !Swarm.isNearby(from.scope(), from.ip())) {
      dialBacks.onDialledIn(loop.now());
      review();
    }
  }

  @Override
  public void onAddressesChanged() {
    dialBacks.onAddressesChanged(loop.now());
  }

  private void tick() {
    if (swarm.own().listening().stream().anyMatch(own -> own.scope() != Scope.LOOPBACK)) {
      dialBacks.tick(loop.now(), this::askSome);
      review();
    }
  }

  private void review() {
    if (offered != mayBeDialled()) {
      offered = !offered;
      swarm.tellPeers();
      if (offered) {
        onOffered.run();
      }
    }
    boolean undiallable = dialBacks.verdict() == DialBacks.Verdict.UNDIALLABLE;
    if (undiallable && !warned) {
      System.err.println(
          "node: public peers cannot dial in, so it does not serve the public DHT and hears no"
              + " lookups from them. Let its port through, or see Addresses.Announce.");
    }
    warned = undiallable;
  }

  private List<CompletableFuture<byte[]>> askSome(int most) {
    List<PeerId> peers = new ArrayList<>(swarm.peers());
    Collections.shuffle(peers);
    List<CompletableFuture<byte[]>> replies = new ArrayList<>();
    for (PeerId peer : peers) {
      InetAddress seenAt = swarm.infoOf(peer).observedIp();
      if (replies.size() < most
          && seenAt != null
          && swarm.infoOf(peer).protocols().contains(AutoNat.PROTOCOL)
          && !swarm.isNeighbour(peer)) {
        replies.add(ask(peer, seenAt));
      }
    }
    return replies;
  }

  private CompletableFuture<byte[]> ask(PeerId peer, InetAddress seenAt) {
    List<Multiaddr> own = new ArrayList<>(swarm.own().announced());
    own.addAll(swarm.own().listening());
    CompletableFuture<byte[]> reply = new CompletableFuture<>();
    try {
      MessageStream stream = swarm.open(peer, AUTONAT, (unused, frame) -> reply.complete(frame));
      stream.post(AutoNat.request(swarm.self().id(), seenAt, own));
      loop.limit(reply, loop.unhurried(DialBacks.TIMEOUT), () -> "a dial back");
      Futures.after(stream.ended(), () -> reply.cancel(false));
      Futures.when(reply, frame -> stream.close(), failure -> stream.reset("given up"));
    } catch (IOException hungUp) {
      reply.completeExceptionally(hungUp);
    }
    return reply;
  }
}
