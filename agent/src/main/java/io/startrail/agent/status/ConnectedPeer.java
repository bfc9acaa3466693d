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

/** A connected peer, for the API. The report is null unless the cache has dealt with it. */
public record ConnectedPeer(
    PeerId peer, @Nullable InetAddress ip, List<String> listening, @Nullable PeerReport report) {

  /** Caches come first and then readers, since a long list is cut short. */
  public static List<ConnectedPeer> all(Host host, List<PeerReport> reports) {
    Map<PeerId, PeerReport> byPeer = new HashMap<>();
    reports.forEach(report -> byPeer.put(report.peer(), report));
    return host.connectedPeers().stream()
        .map(
            peer ->
                new ConnectedPeer(
                    peer, host.addressOf(peer), host.listenAddressesOf(peer), byPeer.get(peer)))
        .sorted(Comparator.comparingInt(ConnectedPeer::rank).thenComparing(ConnectedPeer::peer))
        .toList();
  }

  private int rank() {
    if (report != null && report.isCache()) {
      return 0;
    }
    return report != null && report.isReader() ? 1 : 2;
  }
}
