package io.startrail.agent.status;

import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.PeerReport;
import java.net.InetAddress;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A connected peer as the host knows it, and as the cache does if it has dealt with it. */
public record Connection(
    PeerId peer, @Nullable InetAddress ip, List<String> listening, @Nullable PeerReport report) {

  /** Caches come first and then readers, since a long list is cut short. */
  public static List<Connection> all(Host host, List<PeerReport> reports) {
    Map<PeerId, PeerReport> byPeer = new HashMap<>();
    reports.forEach(report -> byPeer.put(report.peer(), report));
    return host.connectedPeers().stream()
        .map(
            peer ->
                new Connection(
                    peer, host.addressOf(peer), host.listenAddressesOf(peer), byPeer.get(peer)))
        .sorted(Comparator.comparingInt(Connection::rank).thenComparing(Connection::peer))
        .toList();
  }

  private int rank() {
    if (report != null && report.isCache()) {
      return 0;
    }
    return report != null && report.isReader() ? 1 : 2;
  }
}
