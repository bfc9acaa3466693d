package io.startrail.hooks.nabu.net;

import io.startrail.bitswap.PeerId;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps chosen connections. Every five minutes Nabu closes those without a stream, so each is given
 * a silent one. It is a Bitswap stream because Kubo sets no time limit on those.
 */
public final class Keeper {
  private static final String BITSWAP = "/ipfs/bitswap/1.2.0";
  private static final int MAX_PEERS = 256;
  private static final long REOPEN = TimeUnit.SECONDS.toNanos(5);

  private record Hold(CompletableFuture<Void> stream, long since) {}

  private final Peers peers;
  private final Streams streams;
  private final Set<PeerId> chosen = ConcurrentHashMap.newKeySet();
  private final Map<Link, Hold> holds = new ConcurrentHashMap<>();

  public Keeper(Peers peers, Streams streams) {
    this.peers = peers;
    this.streams = streams;
  }

  public void keep(PeerId peer, boolean keep) {
    if (!keep) {
      chosen.remove(peer);
    } else if (chosen.size() < MAX_PEERS) {
      chosen.add(peer);
    }
  }

  /** Holds the connections of the chosen peers and these others, and lets go of the rest. */
  public void update(Stream<Link> others) {
    Set<Link> wanted =
        Stream.concat(
                chosen.stream().map(peers::linkTo).filter(Objects::nonNull),
                others.limit(MAX_PEERS))
            .collect(Collectors.toSet());
    long now = System.nanoTime();
    holds.forEach(
        (link, hold) -> {
          if (!wanted.contains(link) || (hold.stream.isDone() && now - hold.since > REOPEN)) {
            hold.stream.cancel(false);
            holds.remove(link);
          }
        });
    for (Link link : wanted) {
      holds.computeIfAbsent(link, unused -> new Hold(streams.hold(link, BITSWAP), now));
    }
  }
}
