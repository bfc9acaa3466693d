package io.startrail.node.net;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Resolution;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.transport.api.Connection;
import io.startrail.node.transport.api.Transport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Connects to peers. A peer has one dial at a time, and a second caller adds its addresses to that
 * one. The addresses race, each starting at its turn in the {@link DialRanking}, or as soon as all
 * before it have failed.
 */
final class Dialer {
  private static final int MAX_ATTEMPTS = 2 * PeerAddress.MAX_ADDRESSES;

  private final Loop loop;
  private final TransportTable transports;
  private final Dns dns;
  private final Predicate<PeerId> connected;
  private final Consumer<Connection> onConnection;
  private final DialRanking ranking = new DialRanking();
  private final Map<PeerId, Dial> dials = new HashMap<>();

  Dialer(
      Loop loop,
      TransportTable transports,
      Dns dns,
      Predicate<PeerId> connected,
      Consumer<Connection> onConnection) {
    this.loop = loop;
    this.transports = transports;
    this.dns = dns;
    this.connected = connected;
    this.onConnection = onConnection;
  }

  CompletableFuture<Void> dial(PeerAddress target) {
    Dial dial = dials.computeIfAbsent(target.id(), Dial::new);
    dial.add(target);
    return dial.result.copy();
  }

  /**
   * Resolves the DNS names among a peer's addresses. Results that the addresses' source may not
   * give are left out, so a public peer cannot have this node dial its own LAN.
   */
  CompletableFuture<List<Multiaddr>> resolveNames(PeerAddress peer) {
    List<Multiaddr> names =
        peer.addresses().stream()
            .filter(address -> address.name() != null && transports.handles(address))
            .map(address -> address.withPeer(peer.id()))
            .toList();
    if (names.isEmpty()) {
      return completedFuture(List.of());
    }
    return Resolution.resolve(dns, names, transports::handles)
        .whenCompleteAsync((found, failure) -> {}, loop)
        .thenApply(
            found ->
                found.stream()
                    .filter(address -> peer.source().admits(address.scope()))
                    .map(Multiaddr::withoutPeer)
                    .toList());
  }

  private record Route(Transport transport, Multiaddr address, long due) {}

  private final class Dial {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    private final PeerId peer;
    private final Set<Multiaddr> seen = new HashSet<>();
    private final List<Route> untried = new ArrayList<>();
    private final List<CompletableFuture<Connection>> attempts = new ArrayList<>();
    private final DialFailures failures = new DialFailures();
    private Loop.Timer nextTurn = () -> {};
    private int resolving;
    private boolean triedQuic;

    Dial(PeerId peer) {
      this.peer = peer;
    }

    void add(PeerAddress target) {
      enqueue(target.addresses());
      resolving++;
      Futures.when(
          resolveNames(target),
          resolved -> {
            resolving--;
            enqueue(resolved);
            advance();
          },
          failure -> {
            resolving--;
            failures.add(String.valueOf(failure.getMessage()));
            advance();
          });
      advance();
    }

    private void enqueue(List<Multiaddr> addresses) {
      List<Multiaddr> fresh = new ArrayList<>();
      for (Multiaddr address : addresses) {
        if (!transports.handles(address)) {
          failures.addUnsupported(address);
        } else if (address.name() == null
            && seen.size() < MAX_ATTEMPTS
            && seen.add(address.withoutPeer())) {
          fresh.add(address);
        }
      }
      long now = loop.now();
      for (DialRanking.Turn turn : ranking.rank(fresh)) {
        Transport transport = requireNonNull(transports.forResolved(turn.address()));
        untried.add(
            new Route(transport, turn.address(), now + loop.unhurried(turn.delay()).toNanos()));
      }
      untried.sort(Comparator.comparingLong(Route::due));
    }

    private void advance() {
      if (!this.equals(dials.get(peer))) {
        return;
      }
      nextTurn.cancel();
      while (!connected.test(peer)
          && !untried.isEmpty()
          && (untried.get(0).due() <= loop.now() || !isUnderWay())) {
        attempt(untried.remove(0));
      }
      if (connected.test(peer)) {
        end();
        result.complete(null);
      } else if (!untried.isEmpty()) {
        nextTurn = loop.after(Duration.ofNanos(untried.get(0).due() - loop.now()), this::advance);
      } else if (resolving == 0 && !isUnderWay()) {
        end();
        result.completeExceptionally(
            new IOException("cannot reach " + peer + ": " + failures.describe()));
      }
    }

    private boolean isUnderWay() {
      return !attempts.stream().allMatch(CompletableFuture::isDone);
    }

    private void attempt(Route route) {
      Multiaddr address = route.address();
      CompletableFuture<Connection> attempt = route.transport().dial(peer, address);
      attempts.add(attempt);
      triedQuic |= address.kind() == AddressKind.QUIC;
      Futures.when(
          attempt,
          connection -> {
            // This is reported only if the connection has closed again before the dial ends.
            failures.add(address, "the peer hung up");
            if (triedQuic) {
              ranking.onRaceWonBy(address.kind());
            }
            onConnection.accept(connection);
          },
          failure -> failures.add(address, failure));
      Futures.after(attempt, () -> loop.execute(this::advance));
    }

    private void end() {
      dials.remove(peer);
      // The other attempts are cancelled only if one of ours has won. If the peer dialled us
      // instead, it may already be using a connection whose handshake we have yet to finish.
      if (attempts.stream().anyMatch(done -> done.isDone() && !done.isCompletedExceptionally())) {
        attempts.forEach(attempt -> attempt.cancel(false));
      }
    }
  }
}
