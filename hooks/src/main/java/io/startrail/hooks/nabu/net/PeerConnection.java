package io.startrail.hooks.nabu.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.port.Provider;
import io.startrail.hooks.weave.Futures;
import java.net.InetAddress;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One of the host's direct connections, and what its peer has said of itself. */
public final class PeerConnection {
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

  private final Object libp2p;
  private final CompletableFuture<?> closed;
  private final PeerId peer;
  private final @Nullable InetAddress address;
  private final Scope scope;
  private final boolean quic;
  private final Consumer<Object> listStream;
  private volatile Identity identity = Identity.UNKNOWN;

  PeerConnection(
      Object libp2p,
      CompletableFuture<?> closed,
      PeerId peer,
      String remoteAddress,
      Consumer<Object> listStream) {
    this.libp2p = libp2p;
    this.closed = closed;
    this.peer = peer;
    this.listStream = listStream;
    quic = remoteAddress.contains("/quic");
    address =
        AddressLists.parse(List.of(remoteAddress)).stream()
            .findFirst()
            .map(Multiaddr::ip)
            .orElse(null);
    scope = address == null ? Scope.PUBLIC : Scope.of(address);
  }

  /** jvm-libp2p's object for this connection. */
  public Object libp2p() {
    return libp2p;
  }

  /** Runs the action once the connection has closed, or now if it already has. */
  public void onClose(Runnable action) {
    Futures.whenDone(closed, action);
  }

  public boolean isQuic() {
    return quic;
  }

  /**
   * Keeps this connection from being closed as idle while the stream is open. A connection is idle
   * if it has no stream in the host's list, which lacks those of QUIC.
   */
  public void inUseBy(Object stream) {
    if (quic) {
      listStream.accept(stream);
    }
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

  public void identified(Identity reported) {
    identity = reported;
  }

  public boolean speaks(String protocol) {
    return identity.protocols().contains(protocol);
  }

  public Provider provider() {
    return new Provider(peer, identity.addresses());
  }
}
