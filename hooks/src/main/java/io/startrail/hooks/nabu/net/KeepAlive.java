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
 * Keeps chosen connections open. Every five minutes Nabu closes those without a stream, so each is
 * given a stream on which nothing is sent. It is a Bitswap stream because Kubo sets no time limit
 * on those.
 */
public final class KeepAlive {
  private static final String BITSWAP = "/ipfs/bitswap/1.2.0";
  private static final int MAX_PEERS = 256;
  private static final long REOPEN_AFTER = TimeUnit.SECONDS.toNanos(5);

  private record Hold(CompletableFuture<Void> stream, long since) {}

  private final OpenConnections connections;
  private final Streams streams;
  private final Set<PeerId> chosen = ConcurrentHashMap.newKeySet();
  private final Map<PeerConnection, Hold> holds = new ConcurrentHashMap<>();

  public KeepAlive(OpenConnections connections, Streams streams) {
    this.connections = connections;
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
  public void update(Stream<PeerConnection> others) {
    Set<PeerConnection> wanted =
        Stream.concat(
                chosen.stream().map(connections::to).filter(Objects::nonNull),
                others.limit(MAX_PEERS))
            .collect(Collectors.toSet());
    long now = System.nanoTime();
    holds.forEach(
        (connection, hold) -> {
          if (!wanted.contains(connection)
              || (hold.stream.isDone() && now - hold.since > REOPEN_AFTER)) {
            hold.stream.cancel(false);
            holds.remove(connection);
          }
        });
    for (PeerConnection connection : wanted) {
      holds.computeIfAbsent(connection, unused -> new Hold(streams.hold(connection, BITSWAP), now));
    }
  }
}
