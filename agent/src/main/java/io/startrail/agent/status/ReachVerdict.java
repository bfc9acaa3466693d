package io.startrail.agent.status;

import static io.startrail.agent.status.Prose.counted;
import static io.startrail.agent.status.Prose.sentence;

import io.startrail.addresses.Scope;
import io.startrail.agent.status.NetworkStatus.Diagnosis;
import io.startrail.agent.status.NetworkStatus.Fault;
import io.startrail.agent.status.Statement.Level;
import io.startrail.cache.port.Reach;
import org.jspecify.annotations.Nullable;

/**
 * Whether strangers can reach the node. It takes a connection from a public peer, or a relay's
 * reservation, to say that they can: a public address alone may be behind a firewall.
 *
 * @param explained the problem that the statement gives in full
 */
record ReachVerdict(Reached reached, Statement statement, @Nullable Diagnosis explained) {
  enum Reached {
    DIRECT,
    RELAYED,
    LAN_ONLY,
    UNKNOWN,
    NO
  }

  private ReachVerdict(
      Reached reached, Level level, String headline, String text, @Nullable String advice) {
    this(reached, new Statement(level, headline, text, advice), null);
  }

  static ReachVerdict of(@Nullable NetworkStatus network) {
    if (network == null) {
      return unknown("The host has not told how it is connected.", null);
    }
    Reach reach = network.reach();
    for (Diagnosis found : network.diagnoses()) {
      // One address that could not be bound does no harm while another is.
      if (found.fault() != Fault.BIND_FAILED || reach.listening().isEmpty()) {
        String headline = found.fault() == Fault.ALONE ? "No peers" : "Unreachable";
        String text = "Strangers cannot reach this node. " + sentence(found.cause());
        return new ReachVerdict(
            Reached.NO, new Statement(Level.BAD, headline, text, sentence(found.remedy())), found);
      }
    }
    return network.connectedPeers() == 0 ? alone(network) : amongPeers(network);
  }

  /** Being alone is not yet a problem, or on loopback never will be. */
  private static ReachVerdict alone(NetworkStatus network) {
    return network.hadPeer()
        ? new ReachVerdict(
            Reached.NO,
            Level.WARNING,
            "No peers",
            "This node has lost all its peers, so it hears nothing.",
            "Check its network, and that the peers in Bootstrap are running.")
        : new ReachVerdict(
            Reached.UNKNOWN,
            Level.UNKNOWN,
            "No peers yet",
            "This node has no peers yet, so it hears nothing.",
            null);
  }

  private static ReachVerdict amongPeers(NetworkStatus network) {
    Reach reach = network.reach();
    String peers = " It has " + counted(network.connectedPeers(), "peer") + ".";
    boolean isPublic = announcesPublicAddress(reach);
    if (isPublic && reach.diallable()) {
      return good(Reached.DIRECT, "Working", "Strangers can reach this node directly." + peers);
    }
    if (!reach.relayed().isEmpty()) {
      return good(
          Reached.RELAYED,
          "Working through relays",
          "Strangers can reach this node through %s, but not directly.%s"
              .formatted(counted(relays(reach), "relay"), peers));
    }
    if (network.hadLanPeer() && (!isPublic || reach.undiallable())) {
      return good(
          Reached.LAN_ONLY,
          "Working on the LAN only",
          "This node has met peers on its LAN, and strangers have no way in. That suits an office."
              + peers);
    }
    if (!isPublic && NetworkStatus.listensOnLoopbackOnly(reach)) {
      return new ReachVerdict(
          Reached.NO,
          Level.WARNING,
          "On this machine only",
          "Strangers cannot reach this node, as it listens only on this machine." + peers,
          "To let them in, put 0.0.0.0 for 127.0.0.1 in Addresses.Swarm, and restart.");
    }
    if (reach.undiallable()) {
      return unknown("Public peers have failed to dial it, and it has no relay yet." + peers, null);
    }
    return isPublic
        ? unknown(
            "No public peer has dialled in lately." + peers,
            "If this lasts, check that a firewall lets its port through.")
        : unknown(
            "It announces no public address." + peers,
            "If this lasts, check that Bootstrap names public peers.");
  }

  private static ReachVerdict good(Reached reached, String headline, String text) {
    return new ReachVerdict(reached, Level.GOOD, headline, text, null);
  }

  private static ReachVerdict unknown(String why, @Nullable String advice) {
    String text = "It is not known yet whether strangers can reach this node. " + why;
    return new ReachVerdict(Reached.UNKNOWN, Level.UNKNOWN, "Not known yet", text, advice);
  }

  /** The gateway's address does not count, as no peer dials it. */
  private static boolean announcesPublicAddress(Reach reach) {
    return NetworkStatus.parse(reach.announced()).stream()
        .filter(address -> address.relay() == null && !address.kind().isHttp())
        .anyMatch(address -> address.scope() == Scope.PUBLIC);
  }

  /** A relay may have several addresses. */
  private static long relays(Reach reach) {
    return reach.relayed().stream()
        .map(address -> address.substring(address.lastIndexOf("/p2p/") + 1))
        .distinct()
        .count();
  }
}
