package io.startrail.kademlia;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.common.Lru;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Connects to a peer wherever it is now. If its given addresses fail or stay silent, it is looked
 * up. A peer that turns out to have moved is dialled at its new addresses from then on, although
 * its provider records name the old ones for up to two days.
 */
final class PeerFinder {
  /** How long a dial runs before a lookup starts beside it. Nearly all that succeed are quicker. */
  private static final Duration HEAD_START = Duration.ofSeconds(2);

  private static final int MAX_PEERS = 1024;
  private static final int MAX_DIALS = 6;

  /** Most providers that cannot be dialled have left, and each lookup costs a walk. */
  private static final Duration FIRST_BACKOFF = Duration.ofSeconds(5);

  private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(5);

  /** The addresses that a peer's records name, and those where it was found instead. */
  private record Move(Contact from, Contact to) {}

  private final DhtTransport transport;
  private final Scheduler scheduler;
  private final List<Kademlia> dhts;
  private final UnreachablePeers missed;
  private final Map<PeerId, Move> moves = new Lru<>(MAX_PEERS);

  PeerFinder(DhtTransport transport, Scheduler scheduler, List<Kademlia> dhts) {
    this.transport = transport;
    this.scheduler = scheduler;
    this.dhts = dhts;
    this.missed = new UnreachablePeers(scheduler, MAX_PEERS, FIRST_BACKOFF, LONGEST_BACKOFF);
  }

  boolean hasLatelyFailed(Contact peer) {
    return missed.hasLatelyFailed(peer);
  }

  CompletableFuture<Void> reach(Contact peer) {
    return transport.isConnected(peer.id()) || peer.id().equals(transport.self().id())
        ? transport.connect(peer)
        : new Attempt(peer).start();
  }

  /**
   * One try to reach a peer. It ends when the peer is connected, or all its dials and walks have.
   */
  private final class Attempt {
    private final CompletableFuture<Void> result = new CompletableFuture<>();
    private final Contact given;
    private final Set<Multiaddr> tried = new HashSet<>();
    private final List<Contact> learned = new ArrayList<>();
    private @Nullable Throwable firstFailure;
    private boolean lookedUp;
    private boolean walked;
    private boolean hasRelay;
    private int dials;
    private int running;

    Attempt(Contact given) {
      this.given = given;
    }

    CompletableFuture<Void> start() {
      Move move = moves.get(given.id());
      Contact first = move != null && given.addsNothingTo(move.from) ? move.to : given;
      if (transport.canReach(first)) {
        Futures.after(result, scheduler.after(scheduler.unhurried(HEAD_START), this::lookUp));
        dial(first);
      } else {
        lookUp();
      }
      return result;
    }

    private void dial(Contact named) {
      hasRelay |= named.hasRelay();
      Contact fresh = named.keeping(address -> !tried.contains(address));
      if (result.isDone() || !transport.canReach(fresh) || dials == MAX_DIALS) {
        return;
      }
      dials++;
      tried.addAll(fresh.addresses());
      if (lookedUp && !fresh.addsNothingTo(given)) {
        learned.add(fresh);
      }
      track(transport.reach(fresh));
    }

    private void lookUp() {
      if (lookedUp || result.isDone()) {
        return;
      }
      lookedUp = true;
      // Counts as running meanwhile, so that a step that fails at once does not end the attempt.
      CompletableFuture<Void> starting = new CompletableFuture<>();
      track(starting);
      // If a remembered move was dialled first, the peer may be back at the given addresses.
      dial(given);
      if (!transport.canReach(given) || !missed.isBackingOff(given)) {
        walked = true;
        DhtMessage request = DhtMessage.request(DhtMessage.FIND_NODE, given.id().toBytes());
        dhts.forEach(dht -> track(dht.walk(request, (server, reply) -> heard(reply))));
      }
      starting.complete(null);
    }

    private void heard(DhtMessage reply) {
      if (!succeedIfConnected()) {
        reply.closer().stream().filter(peer -> peer.id().equals(given.id())).forEach(this::dial);
      }
    }

    private void track(CompletableFuture<?> step) {
      running++;
      Futures.cancelWith(result, step);
      Futures.when(step, done -> ended(null), this::ended);
    }

    private void ended(@Nullable Throwable failure) {
      running--;
      firstFailure = firstFailure == null ? failure : firstFailure;
      if (result.isDone() || succeedIfConnected()) {
        return;
      }
      if (!lookedUp) {
        lookUp();
      } else if (running == 0) {
        moves.remove(given.id());
        if (walked) {
          missed.failed(given);
        }
        result.completeExceptionally(cause());
      }
    }

    private Throwable cause() {
      if (hasRelay && !transport.dialsRelays()) {
        return cannotReach("it is behind a relay, which only the embedded node dials");
      }
      return firstFailure != null ? firstFailure : cannotReach("no usable address is known");
    }

    private IOException cannotReach(String why) {
      return new IOException("cannot reach " + given.id() + ": " + why);
    }

    private boolean succeedIfConnected() {
      DhtTransport.Connected connected = transport.connected(given.id());
      if (connected != null && !result.isDone()) {
        if (lookedUp) {
          noteWhereItIs(connected.contact());
        }
        missed.forget(given.id());
        result.complete(null);
      }
      return connected != null;
    }

    /**
     * Remembers a move. A host may not know a new connection's addresses yet, and then those that a
     * server named last are taken.
     */
    private void noteWhereItIs(Contact connected) {
      Contact now =
          transport.canReach(connected) || learned.isEmpty()
              ? connected
              : learned.get(learned.size() - 1);
      if (transport.canReach(now) && !now.addsNothingTo(given)) {
        moves.put(given.id(), new Move(given, now));
      } else {
        moves.remove(given.id());
      }
    }
  }
}
