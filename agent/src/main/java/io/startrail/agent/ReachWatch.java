package io.startrail.agent;

import static io.startrail.agent.status.NetworkStatus.ips;
import static io.startrail.agent.status.NetworkStatus.listensOnLoopbackOnly;

import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.addresses.Subnet;
import io.startrail.agent.Problems.Topic;
import io.startrail.agent.status.NetworkStatus;
import io.startrail.agent.status.NetworkStatus.Diagnosis;
import io.startrail.agent.status.NetworkStatus.Fault;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Reach;
import io.startrail.cache.run.Ticker;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Checks whether peers can reach the node. If they cannot, it reports a problem that names the line
 * of config to change.
 */
final class ReachWatch {
  /**
   * How long a fault must last to be reported. A new node needs time to dial its bootstrap peers
   * and learn its address.
   */
  private static final Map<Fault, Duration> GRACE =
      Map.of(
          Fault.BIND_FAILED, Duration.ZERO,
          Fault.ALONE, Duration.ofSeconds(45),
          Fault.UNANNOUNCED, Duration.ofSeconds(15),
          Fault.UNDIALLABLE, Duration.ofSeconds(15));

  /** How many peers must report the same address for us. One could be lying, or behind a proxy. */
  private static final int WITNESSES = 2;

  private static final int IPV6_NETWORK_BITS = 64;
  private static final int USUAL_PORT = 4001;

  private final Host host;
  private final String hostName;
  private final Ticker ticker;
  private final Problems problems;
  private final Map<Fault, Long> since = new EnumMap<>(Fault.class);
  private boolean hadPeer;
  private boolean hadLanPeer;

  ReachWatch(Host host, String hostName, Ticker ticker, Problems problems) {
    this.host = host;
    this.hostName = hostName;
    this.ticker = ticker;
    this.problems = problems;
  }

  /** Null if the host cannot tell. */
  @Nullable NetworkStatus poll() {
    Reach reach = host.reach();
    if (reach == null) {
      return null;
    }
    List<PeerId> peers = host.connectedPeers();
    hadPeer |= !peers.isEmpty();
    hadLanPeer = hadLanPeer || hasLanPeer(reach, peers);
    boolean needsNoWayIn = hadLanPeer || !reach.relayed().isEmpty();
    List<Diagnosis> lasting = new ArrayList<>();
    for (Fault fault : Fault.values()) {
      List<Diagnosis> found =
          switch (fault) {
            case BIND_FAILED -> bindFailures(reach);
            case ALONE -> peers.isEmpty() ? alone(reach) : List.of();
            case UNANNOUNCED -> needsNoWayIn ? List.of() : unannounced(reach, peers.size());
            case UNDIALLABLE -> needsNoWayIn ? List.of() : undiallable(reach, peers.size());
          };
      if (found.isEmpty()) {
        since.remove(fault);
      } else if (ticker.nanos() - since.computeIfAbsent(fault, first -> ticker.nanos())
          >= GRACE.getOrDefault(fault, Duration.ZERO).toNanos()) {
        lasting.addAll(found);
      }
    }
    problems.set(Topic.REACH, lasting.stream().map(Diagnosis::problem).toList());
    return new NetworkStatus(peers.size(), hadPeer, hadLanPeer, reach, List.copyOf(lasting));
  }

  /**
   * Whether another machine on the LAN is connected. A peer on this machine does not count, as a
   * cloud server may have one too.
   */
  private boolean hasLanPeer(Reach reach, List<PeerId> peers) {
    List<InetAddress> own = new ArrayList<>(ips(reach.listening()));
    own.addAll(ips(reach.announced()));
    return peers.stream()
        .map(host::addressOf)
        .anyMatch(ip -> ip != null && Scope.of(ip) == Scope.PRIVATE && !own.contains(ip));
  }

  private static List<Diagnosis> bindFailures(Reach reach) {
    return new TreeMap<>(reach.bindFailures())
        .entrySet().stream()
            .map(failed -> bindFailure(failed.getKey(), failed.getValue()))
            .toList();
  }

  private static Diagnosis bindFailure(String address, String cause) {
    return new Diagnosis(
        Fault.BIND_FAILED,
        "peers cannot dial %s, which could not be bound (%s)".formatted(address, cause),
        ("give a free port on an address of this machine, such as"
                + " \"Addresses\": {\"Swarm\": [\"/ip4/0.0.0.0/tcp/%d\"]}, and restart")
            .formatted(port(List.of(address)) % 65_535 + 1));
  }

  private List<Diagnosis> alone(Reach reach) {
    boolean local = listensOnLoopbackOnly(reach);
    // A node on loopback that once had peers is part of a local test, where being alone is normal.
    if (local && hadPeer) {
      return List.of();
    }
    String peer = "\"Bootstrap\": [\"/ip4/ADDRESS/tcp/4001/p2p/PEER_ID\"]";
    String remedy =
        (isEmbedded()
                ? "join the public network with \"Bootstrap\": [\"auto\"], or your own with " + peer
                : "name a peer that it can dial with " + peer)
            + (local ? ", listen with \"Addresses\": {\"Swarm\": [\"/ip4/0.0.0.0/tcp/4002\"]}" : "")
            + ", and restart";
    return List.of(
        new Diagnosis(Fault.ALONE, "the node has no peers, so it hears nothing", remedy));
  }

  /** The advice for an address that is not announced says all this and more, so it goes alone. */
  private List<Diagnosis> undiallable(Reach reach, int peers) {
    if (!reach.undiallable() || peers == 0 || !unannounced(reach, peers).isEmpty()) {
      return List.of();
    }
    String aboutRelays =
        ". It takes a relay only from among its peers, and not with Addresses.Announce set or"
            + " Swarm.RelayClient.Enabled off";
    return List.of(
        new Diagnosis(
            Fault.UNDIALLABLE,
            "public peers cannot dial the node and it has no relay, so they cannot read from it",
            "let port "
                + port(reach.listening())
                + " through"
                + (isEmbedded() ? aboutRelays : "")));
  }

  private boolean isEmbedded() {
    return hostName.equals("embedded");
  }

  private static List<Diagnosis> unannounced(Reach reach, int peers) {
    // No peer sends a lookup to the gateway's address.
    List<Multiaddr> own =
        NetworkStatus.parse(reach.announced()).stream()
            .filter(address -> !address.kind().isHttp())
            .toList();
    // An announced DNS name may resolve to the observed address, so there is nothing to advise.
    if (own.stream().anyMatch(address -> address.name() != null)) {
      return List.of();
    }
    List<InetAddress> announced = own.stream().map(Multiaddr::ip).filter(Objects::nonNull).toList();
    List<Diagnosis> found = new ArrayList<>();
    new TreeMap<>(reach.observed())
        .forEach(
            (text, witnesses) -> {
              InetAddress seen = IpText.parse(text);
              if (witnesses >= Math.min(WITNESSES, Math.max(1, peers))
                  && Scope.of(seen) == Scope.PUBLIC
                  && announced.stream().noneMatch(surroundings(seen)::contains)) {
                found.add(announceAdvice(seen, reach));
              }
            });
    return found;
  }

  /**
   * The addresses that count as the same machine. In IPv6 that is the /64, since a machine dials
   * out from temporary addresses in it.
   */
  private static Subnet surroundings(InetAddress ip) {
    return new Subnet(ip, ip instanceof Inet4Address ? Integer.SIZE : IPV6_NETWORK_BITS);
  }

  private static Diagnosis announceAdvice(InetAddress seen, Reach reach) {
    return new Diagnosis(
        Fault.UNANNOUNCED,
        ("peers see the node at %s, which it does not announce, so they cannot dial it and send it"
                + " no lookups")
            .formatted(IpText.format(seen)),
        ("%sset \"Addresses\": {\"Announce\": [\"%s\"]}, let that port through, and restart. A cache"
                + " for its own LAN needs none of this, and the problem ends when a LAN peer connects")
            .formatted(
                listensOnLoopbackOnly(reach)
                    ? "put 0.0.0.0 for 127.0.0.1 in Addresses.Swarm, "
                    : "",
                Multiaddr.tcp(seen, port(reach.listening()))));
  }

  private static int port(List<String> addresses) {
    return NetworkStatus.parse(addresses).stream()
        .mapToInt(Multiaddr::tcpPort)
        .filter(port -> port > 0)
        .findFirst()
        .orElse(USUAL_PORT);
  }
}
