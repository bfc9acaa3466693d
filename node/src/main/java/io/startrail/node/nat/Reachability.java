package io.startrail.node.nat;

import io.startrail.addresses.AutoNat;
import io.startrail.addresses.DialBacks;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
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
 * Whether public peers can dial the node. It asks them by AutoNAT to try, and {@link DialBacks}
 * judges the outcome.
 */
public final class Reachability implements Swarm.Observer {
  private static final Protocol AUTONAT = Protocol.prefixed(AutoNat.PROTOCOL, 4096);
  private static final Duration PERIOD = Duration.ofSeconds(1);

  private final Loop loop;
  private final Swarm swarm;
  private final DialBacks dialBacks;
  private final List<Runnable> reviews = new ArrayList<>();

  public Reachability(Loop loop, Swarm swarm) {
    this.loop = loop;
    this.swarm = swarm;
    this.dialBacks = new DialBacks(loop.now());
  }

  /** Call this once the swarm listens. */
  public void start() {
    swarm.addObserver(this);
    loop.every(PERIOD, this::tick);
  }

  /** For any thread. */
  public DialBacks.Verdict verdict() {
    return dialBacks.verdict();
  }

  /** For any thread. False too while there is no evidence. */
  public boolean isUndiallable() {
    return verdict() == DialBacks.Verdict.UNDIALLABLE;
  }

  /** Runs the task whenever the verdict may have changed: each second, and on new evidence. */
  public void onReview(Runnable task) {
    reviews.add(task);
  }

  @Override
  public void onIncoming(Endpoint from) {
    if (from.ip() != null && !Swarm.isNearby(from.scope(), from.ip())) {
      dialBacks.onDialledIn(loop.now());
      reviews.forEach(Runnable::run);
    }
  }

  @Override
  public void onAddressesChanged() {
    dialBacks.onAddressesChanged(loop.now());
  }

  private void tick() {
    if (swarm.own().listening().stream().anyMatch(own -> own.scope() != Scope.LOOPBACK)) {
      dialBacks.tick(loop.now(), this::askSome);
      reviews.forEach(Runnable::run);
    }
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
