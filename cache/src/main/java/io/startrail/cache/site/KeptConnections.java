package io.startrail.cache.site;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.run.Loop;
import io.startrail.cache.text.Failures;
import io.startrail.common.Backoff;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the connections to the sites' publishers and siblings, and redials those with an address.
 */
final class KeptConnections {
  private static final int DIALS_AT_ONCE = 8;
  private static final long DIAL_TIMEOUT = Duration.ofSeconds(30).toNanos();

  /** Only a connection that lasts this long resets the back-off. */
  private static final long LASTING = Duration.ofMinutes(1).toNanos();

  /** The dialling state of one peer. Times are the loop's. */
  private static final class Kept {
    final Backoff backoff = new Backoff(Duration.ofMinutes(1));
    long nextDial;
    long lastAbsent;
    boolean absent;
    @Nullable String failure;
  }

  private final Loop loop;
  private final Host host;
  private final Map<PeerId, Kept> kept = new HashMap<>();
  private int dials;

  KeptConnections(Loop loop, Host host) {
    this.loop = loop;
    this.host = host;
  }

  /** Why the last dial failed, unless the peer has been connected since. */
  @Nullable String failureOf(PeerId peer) {
    Kept state = kept.get(peer);
    return state == null ? null : state.failure;
  }

  /**
   * Replaces the set of kept peers. A peer may be listed several times, or with no address. Returns
   * those that are connected now, and were not at the last call.
   */
  Set<PeerId> keepOnly(List<Provider> wanted) {
    Map<PeerId, List<String>> addresses = new HashMap<>();
    for (Provider each : wanted) {
      addresses.computeIfAbsent(each.peer(), none -> new ArrayList<>()).addAll(each.addresses());
    }
    addresses.remove(host.self());
    for (PeerId peer : List.copyOf(kept.keySet())) {
      if (!addresses.containsKey(peer)) {
        kept.remove(peer);
        host.keepConnected(peer, false);
      }
    }
    Set<PeerId> returned = new HashSet<>();
    if (!addresses.isEmpty()) {
      returned.addAll(host.connectedPeers());
      Set<PeerId> connected = Set.copyOf(returned);
      returned.removeIf(peer -> !wasAbsent(peer));
      addresses.forEach((peer, known) -> keep(peer, known, connected.contains(peer)));
    }
    return returned;
  }

  private boolean wasAbsent(PeerId peer) {
    Kept state = kept.get(peer);
    return state != null && state.absent;
  }

  private void keep(PeerId peer, List<String> addresses, boolean connected) {
    Kept known = kept.get(peer);
    Kept state = known == null ? new Kept() : known;
    if (known == null) {
      kept.put(peer, state);
      host.keepConnected(peer, true);
    }
    state.absent = !connected;
    if (connected) {
      state.failure = null;
      if (loop.now() - state.lastAbsent >= LASTING) {
        state.backoff.reset();
      }
      return;
    }
    state.lastAbsent = loop.now();
    if (!addresses.isEmpty() && dials < DIALS_AT_ONCE && loop.now() >= state.nextDial) {
      dials++;
      state.nextDial = Long.MAX_VALUE;
      loop.call(
          () -> host.connect(new Provider(peer, addresses.stream().distinct().toList())),
          DIAL_TIMEOUT,
          (unused, failure) -> {
            dials--;
            state.nextDial = loop.now() + state.backoff.fail();
            state.failure = failure == null ? null : Failures.describe(failure);
          });
    }
  }
}
