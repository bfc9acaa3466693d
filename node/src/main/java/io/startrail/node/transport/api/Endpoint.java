package io.startrail.node.transport.api;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where one end of a connection is.
 *
 * @param ip that end's own IP address, or null if the transport cannot tell. An IP address in the
 *     multiaddr need not be the same: it may belong to a peer in between.
 */
public record Endpoint(Multiaddr address, @Nullable InetAddress ip) {
  /** An end that is at the IP address with which its multiaddr starts. */
  public static Endpoint direct(Multiaddr address) {
    return new Endpoint(address, address.ip());
  }

  /** Whether the connection passes through a relay. */
  public boolean isRelayed() {
    return ip == null && address.toString().contains("/p2p-circuit");
  }

  /** A peer at an unknown IP address could be anywhere, so it counts as public. */
  public Scope scope() {
    return ip == null ? Scope.PUBLIC : Scope.of(ip);
  }
}
