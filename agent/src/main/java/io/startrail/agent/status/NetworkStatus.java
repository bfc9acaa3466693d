package io.startrail.agent.status;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.port.Reach;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/**
 * A node's connections and addresses, and the faults that keep peers from reaching it.
 *
 * @param hadPeer whether any peer has been connected since the node started
 * @param hadLanPeer whether one on another machine of its LAN has
 */
public record NetworkStatus(
    int connectedPeers,
    boolean hadPeer,
    boolean hadLanPeer,
    Reach reach,
    List<Diagnosis> diagnoses) {
  public enum Fault {
    BIND_FAILED,
    ALONE,
    UNANNOUNCED,
    UNDIALLABLE
  }

  /** The cause and the remedy are clauses, in lower case and without a full stop. */
  public record Diagnosis(Fault fault, String cause, String remedy) {
    public String problem() {
      return cause + "; " + remedy;
    }
  }

  public List<Fault> faults() {
    return diagnoses.stream().map(Diagnosis::fault).distinct().toList();
  }

  public static boolean listensOnLoopbackOnly(Reach reach) {
    List<InetAddress> bound = ips(reach.listening());
    return !bound.isEmpty() && bound.stream().allMatch(InetAddress::isLoopbackAddress);
  }

  public static List<InetAddress> ips(Collection<String> addresses) {
    return parse(addresses).stream().map(Multiaddr::ip).filter(Objects::nonNull).toList();
  }

  /** Leaves out addresses of a transport that only the host knows. */
  public static List<Multiaddr> parse(Collection<String> addresses) {
    List<Multiaddr> known = new ArrayList<>();
    for (String address : addresses) {
      try {
        known.add(Multiaddr.parse(address));
      } catch (MalformedException unknown) {
        // Left out, since the checks cannot judge an unknown transport.
      }
    }
    return known;
  }
}
