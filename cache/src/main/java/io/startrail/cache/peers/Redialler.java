package io.startrail.cache.peers;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.run.TokenBucket;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.settings.Options;
import io.startrail.common.Lru;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Peers that are worth dialling again after their connection has closed: the few that are much
 * nearer than most, a block's earlier askers, and those that have not lacked a block lately.
 */
public final class Redialler {
  private static final int PEERS = 256;
  private static final int ADDRESSES = 8;
  private static final int ADDRESS_CHARS = 256;
  private static final int NEIGHBOURS_AT_ONCE = 12;
  private static final int HOLDERS_AT_ONCE = 3;
  private static final int DIALS_PER_MINUTE = 60;

  /** Dials fail when the network or the host is overloaded, and more of them would add to that. */
  private static final int COST_OF_A_FAILURE = 10;

  private static final int LONGEST_STREAK = 16;

  private static final class Entry {
    final Peer peer;
    List<String> addresses;
    int streak;
    long restsUntil;

    Entry(Peer peer, List<String> addresses) {
      this.peer = peer;
      this.addresses = addresses;
    }
  }

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final Stats stats;
  private final Peers peers;
  private final Map<PeerId, Entry> entries = new Lru<>(PEERS);
  private final TokenBucket dials = new TokenBucket(TimeUnit.MINUTES.toNanos(1));

  /** One round serves all the blocks of a file. */
  private long nextRoundOfNeighbours;

  public Redialler(Loop loop, Host host, LiveSettings settings, Stats stats, Peers peers) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.stats = stats;
    this.peers = peers;
  }

  /** A peer with no address to dial, such as a browser, is left out. */
  void add(Provider provider) {
    List<String> addresses =
        provider.addresses().stream()
            .filter(address -> address.length() <= ADDRESS_CHARS)
            .limit(ADDRESSES)
            .toList();
    if (!addresses.isEmpty()) {
      entries.computeIfAbsent(provider.peer(), peer -> new Entry(peers.of(peer), addresses))
              .addresses =
          addresses;
    }
  }

  /** A connected peer has said whether it has a block. */
  public void heard(PeerId peer, boolean has) {
    if (!entries.containsKey(peer)) {
      add(new Provider(peer, host.listenAddressesOf(peer)));
    }
    Entry entry = entries.get(peer);
    if (entry != null) {
      entry.streak = has ? Math.min(entry.streak + 1, LONGEST_STREAK) : 0;
    }
  }

  /** Where most peers are nearby, those that are connected are as good as any. */
  void redialNeighbours(Collection<PeerId> earlierAskers, Consumer<PeerId> onConnected) {
    if (peers.nearbyRoundTrip() < peers.usualRoundTrip() && loop.now() >= nextRoundOfNeighbours) {
      nextRoundOfNeighbours = loop.now() + Timings.REDIAL_REST;
      absent()
          .filter(entry -> peers.isNearby(entry.peer))
          .sorted(
              Comparator.<Entry, Boolean>comparing(
                      entry -> !earlierAskers.contains(entry.peer.id()))
                  .thenComparingLong(entry -> entry.peer.roundTrip()))
          .limit(NEIGHBOURS_AT_ONCE)
          .toList()
          .forEach(entry -> dial(entry, onConnected));
    }
  }

  /** Those who asked for the block earlier probably have it now, and they spare its origin. */
  void redialHolders(Collection<PeerId> earlierAskers, Consumer<PeerId> onConnected) {
    List<Entry> absent = absent().toList();
    boolean askersKnown =
        absent.stream().anyMatch(entry -> earlierAskers.contains(entry.peer.id()));
    absent.stream()
        .filter(entry -> askersKnown ? earlierAskers.contains(entry.peer.id()) : entry.streak > 0)
        .sorted(Comparator.comparingInt(entry -> -entry.streak))
        .limit(HOLDERS_AT_ONCE)
        .toList()
        .forEach(entry -> dial(entry, onConnected));
  }

  private Stream<Entry> absent() {
    if (!settings.get(Options.REDIAL)
        || settings.mode() != Mode.CACHE
        || !dials.allows(DIALS_PER_MINUTE, loop.now())) {
      return Stream.empty();
    }
    Set<PeerId> connected = Set.copyOf(host.connectedPeers());
    return entries.values().stream()
        .filter(entry -> !connected.contains(entry.peer.id()))
        .filter(entry -> loop.now() >= entry.restsUntil && !entry.peer.isDistrusted());
  }

  private void dial(Entry entry, Consumer<PeerId> onConnected) {
    if (!dials.allows(DIALS_PER_MINUTE, loop.now())) {
      return;
    }
    dials.spend(1);
    entry.restsUntil = loop.now() + Timings.REDIAL_REST;
    PeerId peer = entry.peer.id();
    loop.call(
        () -> host.connect(new Provider(peer, entry.addresses)),
        Timings.HOST_CALL,
        (unused, failure) -> {
          stats.count(failure == null ? Event.REDIALLED : Event.REDIAL_FAILED);
          if (failure == null) {
            onConnected.accept(peer);
          } else {
            entries.remove(peer);
            dials.spend(COST_OF_A_FAILURE);
          }
        });
  }
}
