package io.startrail.node.nat;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.PeerInfo;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.RelayedConnection;
import io.startrail.node.net.Swarm;
import io.startrail.node.transport.relay.Circuits;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/**
 * DCUtR, which makes a direct connection out of a relayed one. The peer that was called through its
 * relay leads. It first dials the caller's public addresses. If that fails it swaps addresses with
 * the caller, which also measures the round trip, and sends SYNC. The caller dials when SYNC comes,
 * and the leader half a round trip after sending it. So each NAT has seen a packet leave for the
 * other by the time that the other's arrives, and takes that for the answer.
 */
public final class HolePunching implements Swarm.Observer {
  private static final Protocol DCUTR = Protocol.prefixed("/libp2p/dcutr", PunchMessage.MAX_BYTES);

  /** As in go-libp2p, whose rounds these must keep step with. */
  private static final int ROUNDS = 3;

  private static final Duration ROUND_TIME = Duration.ofSeconds(5);

  /** Each punch may hold a socket for every address. */
  private static final int MAX_PUNCHES = 64;

  /** How far the peer that was called has taken things. */
  enum Progress {
    PUNCHING,
    NO_ADDRESS_HERE,
    NO_ADDRESS_THERE
  }

  private final Loop loop;
  private final Swarm swarm;

  /** The callers that this node is dealing with, each with its newest circuit. */
  private final Map<PeerId, RelayedConnection> leading = new HashMap<>();

  private final Map<PeerId, CompletableFuture<Void>> punches = new HashMap<>();
  private BiConsumer<PeerId, Progress> onProgress = (peer, progress) -> {};

  public HolePunching(Loop loop, Swarm swarm, Circuits circuits) {
    this.loop = loop;
    this.swarm = swarm;
    swarm.addObserver(this);
    swarm.relayed().serve(DCUTR, this::follow);
    circuits.onAccepted(this::lead);
  }

  /** Sets who hears how it goes with the peers that this node has called. */
  void onProgress(BiConsumer<PeerId, Progress> listener) {
    onProgress = listener;
  }

  /** A peer that has answered identify is sure to know of the direct connection too. */
  @Override
  public void onIdentified(PeerAddress peer, PeerInfo info) {
    swarm.relayed().disconnect(peer.id());
  }

  private void lead(RelayedConnection connection) {
    if (leading.put(connection.peer(), connection) == null) {
      CompletableFuture<Void> dialled = Futures.then(connection.identified(), swarm::connect);
      Futures.after(dialled, () -> leadRound(connection, 1));
    }
  }

  private void leadRound(RelayedConnection connection, int round) {
    PeerId peer = connection.peer();
    if (round > ROUNDS || swarm.isConnected(peer) || connection.closed().isDone()) {
      stopLeading(connection);
      return;
    }
    // The leader waits for the handshake. Old versions of go-libp2p do too, so the last round
    // swaps.
    boolean asClient = round == ROUNDS;
    Futures.when(
        synchronise(connection),
        addresses ->
            Futures.after(punch(peer, addresses, asClient), () -> leadRound(connection, round + 1)),
        failure -> stopLeading(connection));
  }

  /** A peer that has called again meanwhile is waiting for its turn. */
  private void stopLeading(RelayedConnection connection) {
    RelayedConnection newest = leading.remove(connection.peer());
    if (newest != null && !newest.equals(connection)) {
      lead(newest);
    }
  }

  /** Gives the peer's addresses at the moment when it starts to dial this node's. */
  private CompletableFuture<List<Multiaddr>> synchronise(RelayedConnection connection) {
    CompletableFuture<PunchMessage> reply = new CompletableFuture<>();
    MessageStream stream;
    try {
      stream = connection.open(DCUTR, (from, wire) -> reply.complete(PunchMessage.decode(wire)));
    } catch (IOException closed) {
      return failedFuture(closed);
    }
    long sentAt = loop.now();
    stream.post(PunchMessage.connect(ownAddresses()).encode());
    loop.limit(reply, loop.unhurried(ROUND_TIME), () -> "DCUtR");
    Futures.after(stream.ended(), () -> reply.cancel(false));
    Futures.when(reply, message -> {}, failure -> stream.reset("given up"));
    return Futures.then(
        reply,
        theirs -> {
          if (theirs.isSync() || theirs.addresses().isEmpty()) {
            stream.reset("no address to punch");
            return failedFuture(new IOException("the peer gave no public address"));
          }
          stream.post(PunchMessage.SYNC.encode());
          stream.close();
          CompletableFuture<List<Multiaddr>> due = new CompletableFuture<>();
          loop.after(
              Duration.ofNanos((loop.now() - sentAt) / 2), () -> due.complete(theirs.addresses()));
          return due;
        });
  }

  private void follow(MessageStream stream, byte[] wire) {
    PunchMessage theirs = PunchMessage.decode(wire);
    if (theirs.isSync() || !stream.remote().isRelayed()) {
      throw new MalformedException("DCUtR starts with CONNECT, through a relay");
    }
    List<Multiaddr> own = ownAddresses();
    if (own.isEmpty() || theirs.addresses().isEmpty()) {
      stream.reset("no address to punch");
      onProgress.accept(
          stream.peer(), own.isEmpty() ? Progress.NO_ADDRESS_HERE : Progress.NO_ADDRESS_THERE);
      return;
    }
    stream.post(PunchMessage.connect(own).encode());
    stream.continueWith((same, next) -> onSync(stream, PunchMessage.decode(next), theirs));
  }

  private void onSync(MessageStream stream, PunchMessage message, PunchMessage theirs) {
    if (!message.isSync() || !stream.isWritable()) {
      throw new MalformedException("DCUtR ends with one SYNC");
    }
    stream.close();
    onProgress.accept(stream.peer(), Progress.PUNCHING);
    Futures.after(punch(stream.peer(), theirs.addresses(), /* asClient= */ true), () -> {});
  }

  /**
   * Ends after a round's time, or when the peer's next round begins. It does not end sooner on
   * success, as the peer may be using a second connection whose handshake has yet to end here.
   */
  private CompletableFuture<Void> punch(PeerId peer, List<Multiaddr> addresses, boolean asClient) {
    CompletableFuture<Void> earlier = punches.get(peer);
    if (earlier != null) {
      earlier.complete(null);
    }
    CompletableFuture<Void> round = new CompletableFuture<>();
    loop.after(loop.unhurried(ROUND_TIME), () -> round.complete(null));
    if (punches.size() < MAX_PUNCHES) {
      punches.put(peer, round);
      PunchAddresses.targets(addresses, ownAddresses())
          .forEach(to -> Futures.cancelWith(round, swarm.punch(peer, to, asClient)));
    }
    return round.whenComplete((done, failure) -> punches.remove(peer, round));
  }

  private List<Multiaddr> ownAddresses() {
    List<Multiaddr> observed =
        swarm.peers().stream()
            .filter(peer -> !swarm.isNeighbour(peer))
            .map(peer -> swarm.infoOf(peer).observed())
            .filter(Objects::nonNull)
            .toList();
    return PunchAddresses.choose(swarm.own().listening(), swarm.own().announced(), observed);
  }
}
