package io.startrail.kademlia;

import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What the DHT needs of a host: its connections, dials and streams. The futures must end on the
 * {@link Scheduler}'s thread, and cancelling one frees its stream. The methods that return no
 * future are also called on whichever thread runs the {@link RequestHandler}.
 */
public interface DhtTransport {
  /**
   * A peer while it is connected.
   *
   * @param contact where it is known to listen, with the connection's scope as the source
   * @param ip the connection's far end
   * @param neighbour whether it is on a LAN with this node
   */
  record Connected(Contact contact, @Nullable InetAddress ip, boolean neighbour) {}

  /** With the addresses that the node announces. */
  Contact self();

  @Nullable Connected connected(PeerId peer);

  default boolean isConnected(PeerId peer) {
    return connected(peer) != null;
  }

  /** Whether a connected peer has said that it serves this DHT. */
  boolean serves(PeerId peer, DhtNetwork network);

  /**
   * Servers that the host knows of by itself. Walks also start from them while the table is under
   * k.
   */
  List<Contact> knownServers(DhtNetwork network);

  /** Whether the host can dial this address as it stands, without resolving a name. */
  boolean isDirect(Multiaddr address);

  /** Whether the address has a name that may resolve to one that the host can dial. */
  default boolean dialsByName(Multiaddr address) {
    return address.leadsToTcp();
  }

  /** Whether the address is on this machine or on a LAN with it. */
  boolean isNearby(Multiaddr address);

  /**
   * Resolves a peer's DNS names, and leaves out the results that its source's scope does not admit.
   */
  CompletableFuture<List<Multiaddr>> resolve(Contact peer);

  /** Succeeds at once for a connected peer. May be called again with other addresses meanwhile. */
  CompletableFuture<Void> connect(Contact peer);

  /** Whether the host can get to a peer through that peer's relay. */
  default boolean dialsRelays() {
    return false;
  }

  /** Like {@link #connect}, and through relays too. A DHT server is never worth that. */
  default CompletableFuture<Void> reach(Contact peer) {
    return connect(peer);
  }

  /**
   * Sends messages to a connected peer on a new stream, and gives the first that comes back and
   * {@linkplain DhtMessage#isReply is a reply}.
   */
  CompletableFuture<DhtMessage> ask(PeerId peer, DhtNetwork network, List<DhtMessage> messages);

  /**
   * Sends one message that has no reply. Succeeds once the peer has agreed to the protocol and has
   * ended the stream, in order or not.
   */
  CompletableFuture<Void> tell(PeerId peer, DhtNetwork network, DhtMessage message);

  default boolean canDial(Contact peer) {
    return peer.addresses().stream().anyMatch(address -> isDirect(address) || dialsByName(address));
  }

  /** Like {@link #canDial}, for {@link #reach}. */
  default boolean canReach(Contact peer) {
    return canDial(peer) || (dialsRelays() && peer.hasRelay());
  }

  /**
   * The peer at its {@link #direct} addresses, and at those of its relays that need no name
   * resolved, if the host dials relays.
   */
  default Contact directOrRelayed(Contact peer) {
    Contact direct = direct(peer);
    List<Multiaddr> addresses = new ArrayList<>(direct.addresses());
    for (Multiaddr address : peer.addresses()) {
      Multiaddr relay = address.relay();
      if (relay != null && dialsRelays() && isDirect(relay.withoutPeer())) {
        addresses.add(address);
      }
    }
    return direct.withAddresses(List.copyOf(addresses));
  }

  /** The peer at its direct addresses, or at those of its connection if it came with none. */
  default Contact direct(Contact peer) {
    Contact given = peer.keeping(this::isDirect);
    Connected connected = given.addresses().isEmpty() ? connected(peer.id()) : null;
    return connected == null ? given : connected.contact().keeping(this::isDirect);
  }

  /** The scope of the peer's connection. One that has gone counts as public, the least trusted. */
  default Scope scopeOf(PeerId peer) {
    Connected connected = connected(peer);
    return connected == null ? Scope.PUBLIC : connected.contact().source();
  }
}
