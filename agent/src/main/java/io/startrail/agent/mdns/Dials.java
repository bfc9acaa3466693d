package io.startrail.agent.mdns;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Dials the peers that mDNS finds, at a limited rate however many are announced. */
final class Dials {
  static final int AT_ONCE = 8;

  /** How many peers may be waiting for a dial or in back-off. */
  static final int MAX_PEERS = 256;

  /** The least time between two dials of one peer. */
  static final long BACKOFF = SECONDS.toNanos(30);

  private static final long TIMEOUT = SECONDS.toNanos(10);
  private static final int ADDRESSES_PER_PEER = 4;

  private record Dial(CompletableFuture<Void> outcome, long deadline) {}

  private final Host host;
  private final Consumer<String> debug;
  private final Map<PeerId, Long> nextDialAt = new HashMap<>();
  private final Map<PeerId, List<String>> waiting = new LinkedHashMap<>();
  private final List<Dial> running = new ArrayList<>();

  Dials(Host host, Consumer<String> debug) {
    this.host = host;
    this.debug = debug;
  }

  void onFound(List<Multiaddr> addresses) {
    for (Multiaddr address : addresses) {
      PeerId peer = address.peer();
      if (peer != null && (waiting.containsKey(peer) || isWorthDialling(peer))) {
        List<String> known = waiting.computeIfAbsent(peer, unknown -> new ArrayList<>());
        String text = address.withoutPeer().toString();
        if (known.size() < ADDRESSES_PER_PEER && !known.contains(text)) {
          known.add(text);
        }
      }
    }
  }

  void poll(long now) {
    nextDialAt.values().removeIf(until -> until <= now);
    running.stream()
        .filter(dial -> dial.deadline <= now)
        .forEach(dial -> dial.outcome.cancel(false));
    running.removeIf(dial -> dial.outcome.isDone());
    Iterator<Map.Entry<PeerId, List<String>>> next = waiting.entrySet().iterator();
    while (next.hasNext() && running.size() < AT_ONCE) {
      Map.Entry<PeerId, List<String>> found = next.next();
      Provider peer = new Provider(found.getKey(), found.getValue());
      next.remove();
      nextDialAt.put(peer.peer(), now + BACKOFF);
      debug.accept("mDNS found " + peer.peer() + " at " + peer.addresses());
      running.add(new Dial(host.connect(peer), now + TIMEOUT));
    }
  }

  void cancelAll() {
    running.forEach(dial -> dial.outcome.cancel(false));
  }

  private boolean isWorthDialling(PeerId peer) {
    return waiting.size() + nextDialAt.size() < MAX_PEERS
        && !nextDialAt.containsKey(peer)
        && !peer.equals(host.self())
        && host.addressOf(peer) == null;
  }
}
