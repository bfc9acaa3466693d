package io.startrail.node.nat;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Where punches aim. Unlike an announced address, this node's own needs only one witness, since a
 * wrong guess costs only the one punch.
 */
final class PunchAddresses {
  private PunchAddresses() {}

  /**
   * @param listening where the node listens
   * @param announced what it announces
   * @param observed where each public peer sees it
   */
  static List<Multiaddr> choose(
      List<Multiaddr> listening, List<Multiaddr> announced, List<Multiaddr> observed) {
    List<Multiaddr> seen = commonestFirst(observed);
    return Stream.concat(
            listening.stream()
                .filter(listener -> listener.scope() != Scope.LOOPBACK)
                .flatMap(listener -> Stream.concat(outsideOf(listener, seen), Stream.of(listener))),
            announced.stream())
        .filter(PunchMessage::canBePunched)
        .distinct()
        .limit(PunchMessage.MAX_ADDRESSES)
        .toList();
  }

  /**
   * Where to aim at a peer. Kubo names only the transports on which somebody has told it its
   * address, yet punches on all. So if this node has none of those, it tries the same port on its
   * own transport.
   */
  static List<Multiaddr> targets(List<Multiaddr> theirs, List<Multiaddr> own) {
    if (theirs.stream().anyMatch(to -> own.stream().anyMatch(from -> from.kind() == to.kind()))) {
      return theirs;
    }
    return theirs.stream()
        .flatMap(to -> Stream.of(to, onOtherTransport(to)))
        .limit(PunchMessage.MAX_ADDRESSES)
        .toList();
  }

  private static Multiaddr onOtherTransport(Multiaddr address) {
    InetAddress ip = requireNonNull(address.ip());
    return address.kind() == AddressKind.TCP
        ? Multiaddr.quic(ip, address.port())
        : Multiaddr.tcp(ip, address.port());
  }

  /** Many NATs keep the port. One that does not shows its choice to the peers on that transport. */
  private static Stream<Multiaddr> outsideOf(Multiaddr listener, List<Multiaddr> seen) {
    List<Multiaddr> inFamily = seen.stream().filter(at -> at.isIp4() == listener.isIp4()).toList();
    return Stream.concat(
        inFamily.stream().filter(at -> at.kind() == listener.kind()).limit(1),
        inFamily.stream().limit(1).map(at -> listener.withIp(requireNonNull(at.ip()))));
  }

  private static List<Multiaddr> commonestFirst(List<Multiaddr> observed) {
    return observed.stream()
        .filter(address -> address.kind().isDirect() && address.ip() != null)
        .filter(address -> address.scope() == Scope.PUBLIC)
        .collect(groupingBy(address -> address, LinkedHashMap::new, counting()))
        .entrySet()
        .stream()
        .sorted(Map.Entry.<Multiaddr, Long>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }
}
