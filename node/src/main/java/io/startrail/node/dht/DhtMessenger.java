package io.startrail.node.dht;

import io.startrail.addresses.AddressKind;
import io.startrail.addresses.Multiaddr;
import io.startrail.addresses.Scope;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.kademlia.Contact;
import io.startrail.kademlia.DhtMessage;
import io.startrail.kademlia.DhtNetwork;
import io.startrail.kademlia.DhtTransport;
import io.startrail.node.nat.RelayDialer;
import io.startrail.node.net.MessageStream;
import io.startrail.node.net.PeerInfo;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What the kademlia module needs of the network, done with the node's swarm: each request goes on a
 * stream of its own.
 */
final class DhtMessenger implements DhtTransport {
  private final Swarm swarm;
  private final RelayDialer dialer;
  private boolean seesServers = true;

  DhtMessenger(Swarm swarm, RelayDialer dialer) {
    this.swarm = swarm;
    this.dialer = dialer;
  }

  static Protocol protocolOf(DhtNetwork network) {
    return Protocol.prefixed(network.protocol(), DhtMessage.MAX_BYTES);
  }

  void ignoreServers() {
    seesServers = false;
  }

  @Override
  public Contact self() {
    return Contacts.of(swarm.self());
  }

  @Override
  public @Nullable Connected connected(PeerId peer) {
    return swarm.isConnected(peer)
        ? new Connected(
            Contacts.of(swarm.addressOf(peer)), swarm.ipOf(peer), swarm.isNeighbour(peer))
        : null;
  }

  @Override
  public boolean isConnected(PeerId peer) {
    return swarm.isConnected(peer);
  }

  @Override
  public Scope scopeOf(PeerId peer) {
    return swarm.scopeOf(peer);
  }

  @Override
  public boolean serves(PeerId peer, DhtNetwork network) {
    PeerInfo info = swarm.infoOf(peer);
    // Embedded nodes on one machine already meet in the public DHT. If they met in the LAN DHT
    // too, they would do every lookup twice.
    boolean localEmbedded = info.isEmbeddedNode() && swarm.scopeOf(peer) == Scope.LOOPBACK;
    return seesServers
        && info.protocols().contains(network.protocol())
        && (network == DhtNetwork.PUBLIC || (swarm.isNeighbour(peer) && !localEmbedded));
  }

  @Override
  public List<Contact> knownServers(DhtNetwork network) {
    return swarm.peers().stream()
        .filter(peer -> serves(peer, network))
        .map(peer -> Contacts.of(swarm.addressOf(peer)))
        .toList();
  }

  @Override
  public boolean isDirect(Multiaddr address) {
    return swarm.canDial(address);
  }

  @Override
  public boolean dialsByName(Multiaddr address) {
    return address.kind().isDirect() || address.kind() == AddressKind.DNSADDR;
  }

  @Override
  public boolean isNearby(Multiaddr address) {
    return Swarm.isNearby(address.scope(), address.ip());
  }

  @Override
  public CompletableFuture<List<Multiaddr>> resolve(Contact peer) {
    return dialer.resolveNames(Contacts.toPeer(peer));
  }

  @Override
  public CompletableFuture<Void> connect(Contact peer) {
    return swarm.connect(Contacts.toPeer(peer));
  }

  @Override
  public boolean dialsRelays() {
    return true;
  }

  @Override
  public CompletableFuture<Void> reach(Contact peer) {
    return dialer.connect(Contacts.toPeer(peer));
  }

  @Override
  public CompletableFuture<DhtMessage> ask(
      PeerId peer, DhtNetwork network, List<DhtMessage> messages) {
    CompletableFuture<DhtMessage> reply = new CompletableFuture<>();
    Protocol.Receiver receiver =
        (stream, frame) -> {
          DhtMessage message = DhtMessage.decode(frame, swarm.scopeOf(peer));
          if (message.isReply()) {
            reply.complete(message);
          }
        };
    MessageStream stream = send(peer, network, messages, receiver, reply);
    if (stream != null) {
      Futures.after(stream.ended(), () -> failUnlessDone(reply, "the peer did not reply"));
    }
    return reply;
  }

  @Override
  public CompletableFuture<Void> tell(PeerId peer, DhtNetwork network, DhtMessage message) {
    CompletableFuture<Void> told = new CompletableFuture<>();
    MessageStream stream =
        send(peer, network, List.of(message), (from, echo) -> told.complete(null), told);
    if (stream != null) {
      stream.close();
      Futures.after(
          stream.ended(),
          () -> {
            if (stream.isAccepted()) {
              told.complete(null);
            }
            failUnlessDone(told, "the peer is no DHT server");
          });
    }
    return told;
  }

  /** The stream lives until the outcome has ended. Null if it could not be opened. */
  private @Nullable MessageStream send(
      PeerId peer,
      DhtNetwork network,
      List<DhtMessage> messages,
      Protocol.Receiver receiver,
      CompletableFuture<?> outcome) {
    try {
      MessageStream stream = swarm.open(peer, protocolOf(network), receiver);
      Futures.when(outcome, done -> stream.close(), failure -> stream.reset("given up"));
      for (DhtMessage message : messages) {
        Futures.when(
            stream.send(message.encode(swarm.scopeOf(peer))),
            sent -> {},
            outcome::completeExceptionally);
      }
      return stream;
    } catch (IOException e) {
      outcome.completeExceptionally(e);
      return null;
    }
  }

  private static void failUnlessDone(CompletableFuture<?> outcome, String cause) {
    if (!outcome.isDone()) {
      outcome.completeExceptionally(new IOException(cause));
    }
  }
}
