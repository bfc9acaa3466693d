package io.startrail.hooks.nabu.net;

import io.startrail.bitswap.PeerId;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps chosen connections open. Every five minutes Nabu closes those without a stream, so each is
 * given one. It is a Bitswap stream because Kubo sets no time limit on those. On TCP nothing is
 * sent there. A QUIC connection ends after 30 s without a packet, so it gets empty messages.
 */
public final class KeepAlive {
  private static final String BITSWAP = "/ipfs/bitswap/1.2.0";
  private static final int MAX_PEERS = 256;
  private static final long REOPEN_AFTER = TimeUnit.SECONDS.toNanos(5);
  private static final long HEARTBEAT = TimeUnit.SECONDS.toNanos(10);

  private record Hold(Streams.Held stream, long since) {}

  private final OpenConnections connections;
  private final Streams streams;
  private final Set<PeerId> chosen = ConcurrentHashMap.newKeySet();
  private final Map<PeerConnection, Hold> holds = new ConcurrentHashMap<>();
  private long beatAt = System.nanoTime();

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
    boolean beat = now - beatAt >= HEARTBEAT;
    if (beat) {
      beatAt = now;
    }
    holds.forEach(
        (connection, hold) -> {
          if (!wanted.contains(connection)
              || (hold.stream.ended.isDone() && now - hold.since > REOPEN_AFTER)) {
            hold.stream.ended.cancel(false);
            holds.remove(connection);
          } else if (beat && connection.isQuic()) {
            hold.stream.sendEmptyMessage();
          }
        });
    for (PeerConnection connection : wanted) {
      holds.computeIfAbsent(connection, unused -> new Hold(streams.hold(connection, BITSWAP), now));
    }
  }
}
