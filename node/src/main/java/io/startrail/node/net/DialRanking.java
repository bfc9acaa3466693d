package io.startrail.node.net;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * When to dial each of a peer's addresses, in Kubo's order. The likeliest gets about a round trip
 * to itself, so most dials cost one connection, and a dead address costs little time.
 *
 * <p>Private and public addresses are ranked apart. Within each, QUIC goes before TCP, as its
 * handshake is two round trips shorter, IPv6 before IPv4, and a low port before a high one, which
 * is more often a NAT's.
 */
final class DialRanking {
  private static final Duration PUBLIC_STEP = Duration.ofMillis(250);
  private static final Duration PRIVATE_STEP = Duration.ofMillis(30);

  /** So many races in a row that QUIC has lost suggest a firewall that drops UDP. */
  static final int LOSSES_OF_BLOCKED_UDP = 20;

  private static final Comparator<Multiaddr> BEST_FIRST =
      Comparator.comparing(DialRanking::isWebSocket)
          .thenComparing(Multiaddr::isIp4)
          .thenComparingInt(Multiaddr::port);

  private int quicLosses;

  /** An address, and how long after the start of the dial its turn comes. */
  record Turn(Multiaddr address, Duration delay) {}

  /** Notes how a dial ended in which QUIC was tried. */
  void onRaceWonBy(AddressKind winner) {
    quicLosses = winner == AddressKind.QUIC ? 0 : Math.min(quicLosses + 1, LOSSES_OF_BLOCKED_UDP);
  }

  List<Turn> rank(List<Multiaddr> addresses) {
    List<Multiaddr> nearby = new ArrayList<>();
    List<Multiaddr> far = new ArrayList<>();
    for (Multiaddr address : addresses) {
      if (addresses.stream().noneMatch(other -> makesNeedless(other, address))) {
        (address.scope() == Scope.PUBLIC ? far : nearby).add(address);
      }
    }
    List<Turn> turns = new ArrayList<>();
    rankGroup(nearby, PRIVATE_STEP, turns);
    rankGroup(far, PUBLIC_STEP, turns);
    turns.sort(Comparator.comparing(Turn::delay));
    return turns;
  }

  /** A port that speaks plain TCP is not dialled again for a WebSocket. */
  private static boolean makesNeedless(Multiaddr tcp, Multiaddr webSocket) {
    return tcp.kind() == AddressKind.TCP
        && isWebSocket(webSocket)
        && Objects.equals(tcp.ipAndPort(), webSocket.ipAndPort());
  }

  private void rankGroup(List<Multiaddr> group, Duration step, List<Turn> turns) {
    Duration lastQuic =
        stagger(group.stream().filter(DialRanking::isQuic).toList(), Duration.ZERO, step, turns);
    boolean udpWorks = quicLosses < LOSSES_OF_BLOCKED_UDP;
    List<Multiaddr> others = group.stream().filter(address -> !isQuic(address)).toList();
    stagger(
        others, udpWorks && lastQuic != null ? lastQuic.plus(step) : Duration.ZERO, step, turns);
  }

  /**
   * The best address goes first, after one step the best of IPv4 if that was of IPv6, and after
   * another all the rest. Returns the last delay, or null if there is no address.
   */
  private static @Nullable Duration stagger(
      List<Multiaddr> addresses, Duration start, Duration step, List<Turn> turns) {
    List<Multiaddr> left = new ArrayList<>(addresses);
    left.sort(BEST_FIRST);
    if (left.isEmpty()) {
      return null;
    }
    Multiaddr first = left.remove(0);
    turns.add(new Turn(first, start));
    Duration last = start;
    Multiaddr firstIp4 = left.stream().filter(Multiaddr::isIp4).findFirst().orElse(null);
    if (firstIp4 != null && !first.isIp4()) {
      last = last.plus(step);
      left.remove(firstIp4);
      turns.add(new Turn(firstIp4, last));
    }
    if (!left.isEmpty()) {
      last = last.plus(step);
      for (Multiaddr address : left) {
        turns.add(new Turn(address, last));
      }
    }
    return last;
  }

  private static boolean isQuic(Multiaddr address) {
    return address.kind() == AddressKind.QUIC;
  }

  private static boolean isWebSocket(Multiaddr address) {
    return address.kind() == AddressKind.WS || address.kind() == AddressKind.WSS;
  }
}
