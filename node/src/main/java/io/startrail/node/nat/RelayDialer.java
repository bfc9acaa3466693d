package io.startrail.node.nat;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.PeerAddress;
import io.startrail.node.net.RelayedConnection;
import io.startrail.node.net.Swarm;
import io.startrail.node.transport.relay.Circuits;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Connects to a peer that may be behind a relay. The peer is called through one of its relays, and
 * the dial succeeds when a direct connection has come of that, whichever end made it.
 */
public final class RelayDialer implements Swarm.Observer {
  /** How long a peer's direct addresses are dialled alone, as in Kubo. */
  private static final Duration HEAD_START = Duration.ofMillis(500);

  /**
   * Less than the cache waits for a dial, so that it hears the cause. A punch that is under way
   * goes on, and may yet connect the peer.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(8);

  private static final int MAX_RELAYS = 4;

  private final Loop loop;
  private final Swarm swarm;
  private final Circuits circuits;
  private final Map<PeerId, Call> calls = new HashMap<>();

  public RelayDialer(Loop loop, Swarm swarm, Circuits circuits, HolePunching punching) {
    this.loop = loop;
    this.swarm = swarm;
    this.circuits = circuits;
    swarm.addObserver(this);
    punching.onProgress(this::onProgress);
  }

  /** Like {@link Swarm#connect}, and also through the relays that the addresses name. */
  public CompletableFuture<Void> connect(PeerAddress target) {
    PeerId peer = target.id();
    List<PeerAddress> relays = target.relays();
    if (relays.isEmpty() || swarm.isConnected(peer) || peer.equals(swarm.self().id())) {
      return swarm.connect(target);
    }
    Call running = calls.get(peer);
    Call call = running != null ? running : new Call(peer);
    calls.put(peer, call);
    call.add(target, relays);
    return call.result.copy();
  }

  /** Like {@link Swarm#resolveNames}, and also for the names of the peer's relays. */
  public CompletableFuture<List<Multiaddr>> resolveNames(PeerAddress peer) {
    List<CompletableFuture<List<Multiaddr>>> parts = new ArrayList<>();
    parts.add(swarm.resolveNames(peer).thenApply(PeerAddress::addresses));
    for (PeerAddress relay : peer.relays().stream().limit(MAX_RELAYS).toList()) {
      parts.add(
          swarm
              .resolveNames(relay)
              .thenApply(at -> at.addresses().stream().map(a -> a.circuitOf(relay.id())).toList()));
    }
    return Futures.all(parts)
        .thenApply(done -> parts.stream().flatMap(part -> part.join().stream()).toList());
  }

  @Override
  public void onConnected(PeerId peer) {
    Call call = calls.remove(peer);
    if (call != null) {
      call.result.complete(null);
    }
  }

  private void onProgress(PeerId peer, HolePunching.Progress progress) {
    Call call = calls.get(peer);
    if (call != null) {
      call.onProgress(progress);
    }
  }

  /**
   * One try to reach a peer. All its relays are dialled at once, but are asked for a circuit one at
   * a time, since the peer would answer each circuit with a punch of its own.
   */
  private final class Call {
    final CompletableFuture<Void> result = new CompletableFuture<>();

    private final PeerId peer;
    private final Set<PeerId> relays = new HashSet<>();
    private final Queue<PeerId> connectedRelays = new ArrayDeque<>();
    private String problem = "its relay did not answer";
    private boolean relayHasAnswered;
    private boolean hasCircuit;
    private int dialling;

    Call(PeerId peer) {
      this.peer = peer;
      Futures.after(result, loop.after(loop.unhurried(PATIENCE), this::fail)::cancel);
    }

    void add(PeerAddress target, List<PeerAddress> named) {
      CompletableFuture<Void> turn = new CompletableFuture<>();
      dialling += 2;
      Futures.after(
          turn,
          () -> {
            named.forEach(this::dialRelay);
            onDialEnded();
          });
      loop.after(loop.unhurried(HEAD_START), () -> turn.complete(null));
      Futures.after(
          swarm.connect(target),
          () -> {
            turn.complete(null);
            onDialEnded();
          });
    }

    private void dialRelay(PeerAddress relay) {
      if (result.isDone() || relays.size() == MAX_RELAYS || !relays.add(relay.id())) {
        return;
      }
      dialling++;
      // The relay's identify message says where it sees this node, which a punch needs.
      Futures.when(
          Futures.then(swarm.connect(relay), connected -> swarm.identified(relay.id())),
          identified -> {
            connectedRelays.add(relay.id());
            onDialEnded();
          },
          failure -> {
            if (!relayHasAnswered) {
              problem = "its relay cannot be dialled (" + failure.getMessage() + ")";
            }
            onDialEnded();
          });
    }

    private void onDialEnded() {
      dialling--;
      advance();
    }

    private void advance() {
      if (result.isDone() || hasCircuit) {
        return;
      }
      if (!connectedRelays.isEmpty()) {
        openCircuit(connectedRelays.remove());
      } else if (dialling == 0) {
        fail();
      }
    }

    private void openCircuit(PeerId relay) {
      hasCircuit = true;
      relayHasAnswered = true;
      problem = "it did not answer through its relay";
      CompletableFuture<RelayedConnection> circuit = circuits.dial(relay, peer);
      Futures.cancelWith(result, circuit);
      Futures.when(
          circuit,
          connection -> {
            problem = "it answered through its relay, but did not dial back or punch a hole";
            Futures.after(connection.closed(), this::onCircuitEnded);
          },
          failure -> {
            problem = "its relay " + failure.getMessage();
            onCircuitEnded();
          });
    }

    private void onCircuitEnded() {
      hasCircuit = false;
      advance();
    }

    void onProgress(HolePunching.Progress progress) {
      problem =
          "it answered through its relay, but "
              + switch (progress) {
                case PUNCHING -> "the hole punch failed";
                case NO_ADDRESS_HERE -> "this node has no public port for a hole punch";
                case NO_ADDRESS_THERE -> "gave no public address for a hole punch";
              };
      if (progress != HolePunching.Progress.PUNCHING) {
        fail();
      }
    }

    private void fail() {
      calls.remove(peer, this);
      result.completeExceptionally(new IOException("cannot reach " + peer + ": " + problem));
    }
  }
}
