package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import java.net.InetAddress;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One of the host's connections, and what its peer has said of itself. */
public final class Link {
  /**
   * The part of a peer's identify message that the binding uses.
   *
   * @param protocols only those that the binding asks about
   * @param addresses where the peer can be dialled from here
   * @param observed where it sees this node
   */
  public record Identity(
      Set<String> protocols, List<String> addresses, @Nullable InetAddress observed) {
    static final Identity UNKNOWN = new Identity(Set.of(), List.of(), null);
  }

  private final Object connection;
  private final PeerId peer;
  private final @Nullable InetAddress address;
  private final Scope scope;
  private volatile Identity identity = Identity.UNKNOWN;

  Link(Object connection, PeerId peer, String remoteAddress) {
    this.connection = connection;
    this.peer = peer;
    address =
        Addresses.parse(List.of(remoteAddress)).stream()
            .findFirst()
            .map(Multiaddr::ip)
            .orElse(null);
    // Anybody may be behind a relay.
    scope =
        address == null || remoteAddress.contains("/p2p-circuit")
            ? Scope.PUBLIC
            : Scope.of(address);
  }

  public Object connection() {
    return connection;
  }

  public PeerId peer() {
    return peer;
  }

  public @Nullable InetAddress address() {
    return address;
  }

  public Scope scope() {
    return scope;
  }

  public boolean isLocal() {
    return scope == Scope.PRIVATE || scope == Scope.LOOPBACK;
  }

  public Identity identity() {
    return identity;
  }

  public void identified(Identity told) {
    identity = told;
  }

  public boolean speaks(String protocol) {
    return identity.protocols().contains(protocol);
  }

  public Provider provider() {
    return new Provider(peer, identity.addresses());
  }
}
