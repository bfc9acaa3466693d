package io.startrail.agent;

import io.startrail.addresses.IpText;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Host;
import java.net.InetAddress;
import java.util.Set;

/** Logs mDNS discoveries, and peers as they connect and leave, while the Debug setting is on. */
final class DebugLog {
  private final Log log;
  private volatile boolean on;
  private Set<PeerId> connected = Set.of();

  DebugLog(Log log) {
    this.log = log;
  }

  void follow(boolean wanted, Host host) {
    on = wanted;
    Set<PeerId> before = connected;
    connected = wanted ? Set.copyOf(host.connectedPeers()) : Set.of();
    for (PeerId peer : connected) {
      if (!before.contains(peer)) {
        InetAddress ip = host.addressOf(peer);
        line("connected " + peer + (ip == null ? "" : " at " + IpText.format(ip)));
      }
    }
    before.stream().filter(peer -> !connected.contains(peer)).forEach(peer -> line("lost " + peer));
  }

  /** Safe on any thread. */
  void line(String text) {
    if (on) {
      log.line(Log.DEBUG + text);
    }
  }
}
