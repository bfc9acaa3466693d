package io.startrail.node.net;

import static java.util.concurrent.CompletableFuture.completedFuture;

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
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Connects to peers. A peer has one dial at a time, and a second caller adds its addresses to that
 * one. The addresses are tried in turn: the next starts when the last has failed, or has had no
 * answer for a second.
 */
final class Dialer {
  private static final Duration HEAD_START = Duration.ofSeconds(1);
  private static final int MAX_ATTEMPTS = 2 * PeerAddress.MAX_ADDRESSES;

  private final Loop loop;
  private final TransportTable transports;
  private final Dns dns;
  private final Predicate<PeerId> connected;
  private final Consumer<Connection> onConnection;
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

  private record Route(Transport transport, Multiaddr address) {}

  private final class Dial {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    private final PeerId peer;
    private final Set<Multiaddr> seen = new HashSet<>();
    private final Queue<Route> untried = new ArrayDeque<>();
    private final List<CompletableFuture<Connection>> attempts = new ArrayList<>();
    private String problem = "no usable " + transports.names() + " address is known";
    private int resolving;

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
            problem = String.valueOf(failure.getMessage());
            advance();
          });
      if (attempts.isEmpty()) {
        advance();
      }
    }

    private void enqueue(List<Multiaddr> addresses) {
      for (Multiaddr address : addresses) {
        Transport transport = transports.forResolved(address);
        if (transport != null && seen.size() < MAX_ATTEMPTS && seen.add(address.withoutPeer())) {
          untried.add(new Route(transport, address));
        }
      }
    }

    private void advance() {
      if (!this.equals(dials.get(peer))) {
        return;
      }
      if (connected.test(peer)) {
        end();
        result.complete(null);
      } else if (!untried.isEmpty()) {
        attempt(untried.remove());
      } else if (resolving == 0 && attempts.stream().allMatch(CompletableFuture::isDone)) {
        end();
        result.completeExceptionally(new IOException("cannot reach " + peer + ": " + problem));
      }
    }

    private void attempt(Route route) {
      CompletableFuture<Connection> attempt = route.transport().dial(peer, route.address());
      attempts.add(attempt);
      Loop.Timer next = loop.after(loop.unhurried(HEAD_START), this::tryAnother);
      Futures.when(
          attempt,
          connection -> {
            // This is reported only if the connection has closed again before the dial ends.
            problem = "the peer hung up";
            onConnection.accept(connection);
          },
          failure -> problem = String.valueOf(failure.getMessage()));
      Futures.after(
          attempt,
          () -> {
            next.cancel();
            loop.execute(this::advance);
          });
    }

    private void tryAnother() {
      if (!untried.isEmpty()) {
        advance();
      }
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
