package io.startrail.node.net;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.startrail.addresses.Dns;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Resolution;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import java.io.IOException;
import java.net.InetSocketAddress;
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
import java.util.function.Predicate;

/**
 * One dial for each peer, which later callers join with their addresses. The addresses are tried in
 * turn, and a silent one holds the next up for only a second.
 */
final class Dialer {
  private static final Duration HEAD_START = Duration.ofSeconds(1);
  private static final int MAX_ATTEMPTS = 2 * PeerAddress.MAX_ADDRESSES;

  private final Loop loop;
  private final Transport transport;
  private final Dns dns;
  private final Predicate<PeerId> connected;
  private final Map<PeerId, Dial> dials = new HashMap<>();

  Dialer(Loop loop, Transport transport, Dns dns, Predicate<PeerId> connected) {
    this.loop = loop;
    this.transport = transport;
    this.dns = dns;
    this.connected = connected;
  }

  CompletableFuture<Void> dial(PeerAddress target) {
    Dial dial = dials.computeIfAbsent(target.id(), Dial::new);
    dial.add(target);
    return dial.result.copy();
  }

  /** What the names among a peer's addresses stand for, but for what their source may not give. */
  CompletableFuture<List<Multiaddr>> resolveNames(PeerAddress peer) {
    List<Multiaddr> names =
        peer.addresses().stream()
            .filter(address -> address.leadsToTcp() && address.name() != null)
            .map(address -> address.withPeer(peer.id()))
            .toList();
    if (names.isEmpty()) {
      return completedFuture(List.of());
    }
    return Resolution.resolve(dns, names)
        .whenCompleteAsync((found, failure) -> {}, loop)
        .thenApply(
            found ->
                found.stream()
                    .filter(address -> peer.source().admits(address.scope()))
                    .map(Multiaddr::withoutPeer)
                    .toList());
  }

  private final class Dial {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    private final PeerId peer;
    private final Set<InetSocketAddress> seen = new HashSet<>();
    private final Queue<InetSocketAddress> untried = new ArrayDeque<>();
    private final List<CompletableFuture<Void>> attempts = new ArrayList<>();
    private String problem = "no usable TCP address is known";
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
        InetSocketAddress socket = address.socket();
        if (socket != null && seen.size() < MAX_ATTEMPTS && seen.add(socket)) {
          untried.add(socket);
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

    private void attempt(InetSocketAddress address) {
      CompletableFuture<Void> attempt = transport.dial(peer, address);
      attempts.add(attempt);
      Loop.Timer next = loop.after(loop.unhurried(HEAD_START), this::tryAnother);
      Futures.when(
          attempt,
          done -> problem = "the peer hung up",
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
      // If the peer has dialled us meanwhile, it may be using this handshake's connection already.
      if (attempts.stream().anyMatch(done -> done.isDone() && !done.isCompletedExceptionally())) {
        attempts.forEach(attempt -> attempt.cancel(false));
      }
    }
  }
}
