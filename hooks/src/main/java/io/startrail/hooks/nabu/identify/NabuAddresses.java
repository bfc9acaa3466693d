package io.startrail.hooks.nabu.identify;

import io.startrail.addresses.AnnounceRules;
import io.startrail.addresses.Interfaces;
import io.startrail.addresses.Multiaddr;
import io.startrail.hooks.nabu.api.Libp2pHost;
import io.startrail.hooks.nabu.net.AddressLists;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Where Nabu listens, and which addresses the agent announces for it: those that it is bound to,
 * with the operator's rules applied. Unlike the embedded node, it takes none from what peers
 * observe.
 */
public final class NabuAddresses {
  private static final long INTERFACES_MAX_AGE = TimeUnit.MINUTES.toNanos(1);

  /** Nabu binds as it starts. An address that is not bound by now will not be. */
  private static final long BINDING_TIME = TimeUnit.SECONDS.toNanos(10);

  private final Libp2pHost host;
  private final AnnounceConfig config;
  private final List<Multiaddr> fromApplication;
  private final long startedAt = System.nanoTime();
  private AnnounceRules applied = AnnounceRules.NONE;
  private long expandedAt = startedAt;
  private volatile List<Multiaddr> appended = List.of();
  private volatile List<Multiaddr> listening = List.of();
  private volatile List<Multiaddr> announced = List.of();

  /** An application can give Nabu further addresses to announce. */
  public NabuAddresses(Libp2pHost host, AnnounceConfig config, List<Object> fromApplication) {
    this.host = host;
    this.config = config;
    this.fromApplication = AddressLists.parse(fromApplication);
  }

  List<Multiaddr> listening() {
    return listening;
  }

  public List<Multiaddr> announced() {
    return announced;
  }

  /** Whether the operator has told the agent to change what Nabu announces. */
  public boolean areConfigured() {
    return !rules().isEmpty();
  }

  /** Announces these beside Nabu's own addresses, in place of those given before. */
  public void announceAlso(List<Multiaddr> further) {
    appended = further;
    refresh();
  }

  private AnnounceRules rules() {
    return config.rules().appending(appended);
  }

  /** Lists the network interfaces when something has changed, and else once a minute. */
  synchronized void refresh() {
    List<Multiaddr> bound = bound();
    AnnounceRules rules = rules();
    long now = System.nanoTime();
    if (!bound.equals(listening)
        || !rules.equals(applied)
        || now - expandedAt > INTERFACES_MAX_AGE) {
      announced =
          rules.apply(
              Stream.concat(bound.stream(), fromApplication.stream())
                  .flatMap(NabuAddresses::expand)
                  .toList());
      listening = bound;
      applied = rules;
      expandedAt = now;
    }
  }

  /**
   * The addresses in Nabu's config that it does not listen on, each with a message for the
   * operator.
   */
  Map<String, String> bindFailures() {
    Map<String, String> failures = new LinkedHashMap<>();
    if (System.nanoTime() - startedAt > BINDING_TIME) {
      for (Multiaddr asked : AddressLists.parse(host.configuredAddresses())) {
        if (asked.ip() != null && listening.stream().noneMatch(bound -> standsFor(bound, asked))) {
          failures.put(asked.toString(), "Nabu could not bind it; its log has the cause");
        }
      }
    }
    return failures;
  }

  // A wildcard of one family may be bound as the other's, and port 0 as any port.
  private static boolean standsFor(Multiaddr bound, Multiaddr asked) {
    InetAddress ip = bound.ip();
    String transport = asked.toString().replaceFirst("^/[^/]+/[^/]+", "");
    return ip != null
        && (ip.isAnyLocalAddress() || ip.equals(asked.ip()))
        && (transport.matches("/[a-z]+/0(/.*)?") || bound.toString().endsWith(transport));
  }

  private List<Multiaddr> bound() {
    try {
      return AddressLists.parse(host.listenAddresses());
    } catch (RuntimeException e) {
      // jvm-libp2p lists a socket before it has an address, and does so without a lock.
      return listening;
    }
  }

  /** In Java, a socket that is bound to the IPv6 wildcard takes IPv4 connections too. */
  private static Stream<Multiaddr> expand(Multiaddr address) {
    boolean onlyIp4 = address.ip() instanceof Inet4Address;
    return Interfaces.expand(
        address, ip -> ip instanceof Inet4Address || !(onlyIp4 || ip.isLinkLocalAddress()))
        .stream();
  }
}
