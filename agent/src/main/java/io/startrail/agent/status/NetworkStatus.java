package io.startrail.agent.status;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.MalformedException;
import io.startrail.cache.port.Reach;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** A node's connections and addresses, and the faults that keep peers from reaching it. */
public record NetworkStatus(int connectedPeers, Reach reach, Set<Fault> faults) {
  public enum Fault {
    BIND_FAILED,
    ALONE,
    UNANNOUNCED,
    UNDIALLABLE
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
