package io.startrail.node.nat;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.common.LogLines;
import io.startrail.common.Lru;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Swarm;
import io.startrail.node.transport.relay.Circuits;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * While the node cannot be dialled, holds reservations at two relays among its peers, and has it
 * announce their addresses as its own. The protocol cannot cancel a reservation, so one that is
 * given up is no longer announced or renewed, and runs out.
 */
public final class Reservations implements Swarm.Observer {
  private static final int WANTED = 2;
  private static final int ADDRESSES_PER_RELAY = 4;

  /** The relay's clock may be wrong, so what it says counts only between these. */
  private static final Duration SOONEST_RENEWAL = Duration.ofSeconds(10);

  private static final Duration LATEST_RENEWAL = Duration.ofMinutes(30);

  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMinutes(5);
  private static final int MAX_FAILURES = 1024;

  private final Loop loop;
  private final Swarm swarm;
  private final Circuits circuits;
  private final BooleanSupplier needed;

  /** Each relay with the time of its next renewal. */
  private final Map<PeerId, Long> held = new LinkedHashMap<>();

  private final Set<PeerId> asking = new HashSet<>();
  private final Map<PeerId, Long> failedAt = new Lru<>(MAX_FAILURES);
  private List<Multiaddr> announced = List.of();

  public Reservations(Loop loop, Swarm swarm, Circuits circuits, BooleanSupplier needed) {
    this.loop = loop;
    this.swarm = swarm;
    this.circuits = circuits;
    this.needed = needed;
    swarm.addObserver(this);
    swarm.spare(held::containsKey);
  }

  /** To be called about once a second. */
  public void review() {
    if (needed.getAsBoolean()) {
      List.copyOf(held.keySet()).stream().filter(this::isDue).forEach(this::reserve);
      findMore();
    } else {
      held.clear();
    }
    announce();
  }

  private boolean isDue(PeerId relay) {
    return loop.now() >= held.getOrDefault(relay, Long.MAX_VALUE) && !asking.contains(relay);
  }

  private void findMore() {
    long missing =
        WANTED - held.size() - asking.stream().filter(id -> !held.containsKey(id)).count();
    if (missing > 0) {
      List<PeerId> peers = new ArrayList<>(swarm.peers());
      Collections.shuffle(peers);
      peers.stream().filter(this::isCandidate).limit(missing).toList().forEach(this::reserve);
    }
  }

  private boolean isCandidate(PeerId peer) {
    Long failed = failedAt.get(peer);
    return circuits.isRelay(peer)
        && !held.containsKey(peer)
        && !asking.contains(peer)
        && (failed == null || loop.elapsed(failed, PAUSE_AFTER_FAILURE))
        && !swarm.isNeighbour(peer)
        && !addressesThrough(peer).isEmpty();
  }

  private void reserve(PeerId relay) {
    asking.add(relay);
    Futures.when(
        circuits.reserve(relay),
        expiry -> {
          asking.remove(relay);
          if (needed.getAsBoolean()) {
            held.put(relay, loop.now() + untilRenewal(expiry).toNanos());
            announce();
          }
        },
        failure -> {
          asking.remove(relay);
          held.remove(relay);
          failedAt.put(relay, loop.now());
        });
  }

  private static Duration untilRenewal(Instant expiry) {
    long half = (expiry.getEpochSecond() - Instant.now().getEpochSecond()) / 2;
    return Duration.ofSeconds(
        Math.max(SOONEST_RENEWAL.toSeconds(), Math.min(half, LATEST_RENEWAL.toSeconds())));
  }

  /** A relay forgets the reservation of a peer that has gone. */
  @Override
  public void onDisconnected(PeerId peer) {
    if (held.remove(peer) != null) {
      announce();
    }
  }

  private List<Multiaddr> addressesThrough(PeerId relay) {
    return swarm.addressOf(relay).sharedWith(Scope.PUBLIC).addresses().stream()
        .filter(address -> address.kind().isDirect())
        .limit(ADDRESSES_PER_RELAY)
        .map(address -> address.circuitOf(relay))
        .toList();
  }

  private void announce() {
    List<Multiaddr> now =
        held.keySet().stream().flatMap(relay -> addressesThrough(relay).stream()).toList();
    if (now.equals(announced)) {
      return;
    }
    if (now.isEmpty() != announced.isEmpty()) {
      LogLines.print("node: " + describe(now.isEmpty()));
    }
    announced = now;
    swarm.announceRelayed(now);
  }

  private String describe(boolean withoutRelay) {
    if (!withoutRelay) {
      return "public peers cannot dial in, so it announces relays, through which they can call it.";
    }
    return needed.getAsBoolean()
        ? "it has lost its last relay, and looks for another among its peers."
        : "public peers may be able to dial in now, so it has given up its relays.";
  }
}
