package io.startrail.node.net;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.Interfaces;
import io.startrail.addresses.IpText;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.node.transport.api.Endpoint;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Where a node listens, where its peers see it, and so what it announces. Behind NAT it takes the
 * public IP address that the most networks report, with the port that it listens on, and keeps it
 * until more report another. The lists and counts are for any thread.
 */
public final class OwnAddresses {
  /** With fewer, one or two lying peers could choose the address that the node announces. */
  private static final int MIN_NETWORKS = 3;

  private static final int IP4_NETWORK_BYTES = 3;
  private static final int IP6_NETWORK_BYTES = 6;

  private final AnnounceRules rules;
  private final Map<Boolean, InetAddress> learnedByFamily = new TreeMap<>();
  private List<Multiaddr> relayed = List.of();
  private List<Multiaddr> appended = List.of();
  private volatile List<Multiaddr> listening = List.of();
  private volatile List<Multiaddr> announced = List.of();
  private volatile Map<InetAddress, Integer> observed = Map.of();

  /** A peer at one address has said that it sees this node at another. */
  record Observation(InetAddress observer, InetAddress seen) {}

  OwnAddresses(AnnounceRules rules) {
    this.rules = rules;
  }

  /** A wildcard address is replaced by that of each interface of its IP family. */
  public List<Multiaddr> listening() {
    return listening;
  }

  public List<Multiaddr> announced() {
    return announced;
  }

  /** Whether an interface or the config gives a public address. One that peers report is none. */
  public boolean hasPublicAddressOfItsOwn() {
    return rules.apply(listening).stream().anyMatch(address -> address.scope() == Scope.PUBLIC);
  }

  /** IP addresses, each with the number of connected peers that see the node there. */
  public Map<String, Integer> observed() {
    Map<String, Integer> counts = new TreeMap<>();
    observed.forEach((ip, peers) -> counts.put(IpText.format(ip), peers));
    return counts;
  }

  /** Whether the config says what to announce in place of all that the node would. */
  public boolean areFixed() {
    return !rules.announce().isEmpty();
  }

  /** From the next update on these replace the public addresses, which lead nowhere. */
  void useRelays(List<Multiaddr> circuits) {
    relayed = circuits;
  }

  /** Takes effect at the next {@link #update}. */
  void append(List<Multiaddr> further) {
    appended = further;
  }

  /** Returns whether the announced addresses have changed. */
  boolean update(List<Endpoint> bound, Collection<Observation> observations) {
    learnFrom(observations);
    List<Multiaddr> local = new ArrayList<>();
    List<Multiaddr> external = new ArrayList<>();
    for (Endpoint listener : bound) {
      InetAddress ip = listener.ip();
      if (ip == null) {
        local.add(listener.address());
        continue;
      }
      local.addAll(
          Interfaces.expand(
              listener.address(), each -> isIp4(each) == isIp4(ip) && !each.isLinkLocalAddress()));
      InetAddress learned = learnedByFamily.get(isIp4(ip));
      if (learned != null && !ip.isLoopbackAddress() && !Interfaces.has(learned)) {
        external.add(listener.address().withIp(learned));
      }
    }
    listening = local.stream().distinct().toList();
    external.addAll(listening);
    if (!relayed.isEmpty()) {
      external.removeIf(address -> address.scope() == Scope.PUBLIC);
      external.addAll(0, relayed);
    }
    List<Multiaddr> before = announced;
    announced = rules.appending(appended).apply(external);
    return !announced.equals(before);
  }

  private void learnFrom(Collection<Observation> observations) {
    Map<InetAddress, Integer> peers = new HashMap<>();
    Map<InetAddress, Set<ByteBuffer>> networks = new HashMap<>();
    for (Observation said : observations) {
      peers.merge(said.seen(), 1, Integer::sum);
      if (Scope.of(said.observer()) == Scope.PUBLIC && Scope.of(said.seen()) == Scope.PUBLIC) {
        networks.computeIfAbsent(said.seen(), ip -> new HashSet<>()).add(network(said.observer()));
      }
    }
    observed = peers;
    networks.forEach(
        (ip, reporting) -> {
          int current = networks.getOrDefault(learnedByFamily.get(isIp4(ip)), Set.of()).size();
          if (reporting.size() >= MIN_NETWORKS && reporting.size() > current) {
            learnedByFamily.put(isIp4(ip), ip);
          }
        });
  }

  private static ByteBuffer network(InetAddress ip) {
    return ByteBuffer.wrap(ip.getAddress(), 0, isIp4(ip) ? IP4_NETWORK_BYTES : IP6_NETWORK_BYTES);
  }

  private static boolean isIp4(InetAddress ip) {
    return ip instanceof Inet4Address;
  }
}
