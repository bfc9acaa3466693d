package io.startrail.node.net;

import io.startrail.addresses.IdentifyMessage;
import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The identify protocol, by which peers tell each other their protocols and addresses: when asked
 * on a new connection, and by a push whenever those change.
 */
final class Identify {
  private static final Protocol ASK = Protocol.prefixed(IdentifyMessage.PROTOCOL, 64 << 10);
  private static final Protocol PUSH = Protocol.prefixed(IdentifyMessage.PUSH_PROTOCOL, 64 << 10);
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final Loop loop;
  private final Identity identity;
  private final OwnAddresses own;
  private final ServedProtocols protocols;
  private final Map<PeerId, Peer> peers;
  private final Function<PeerId, @Nullable Peer> relayed;
  private final Consumer<Peer> onLearned;

  /** Starts to serve both protocols. */
  Identify(
      Loop loop,
      Identity identity,
      OwnAddresses own,
      ServedProtocols protocols,
      Map<PeerId, Peer> peers,
      Function<PeerId, @Nullable Peer> relayed,
      Consumer<Peer> onLearned) {
    this.loop = loop;
    this.identity = identity;
    this.own = own;
    this.protocols = protocols;
    this.peers = peers;
    this.relayed = relayed;
    this.onLearned = onLearned;
    protocols.add(PUSH, this::learn);
    protocols.add(ASK, new Introduction());
    protocols.allowRelayed(PUSH.id());
    protocols.allowRelayed(ASK.id());
  }

  void ask(Peer peer, PeerConnection connection) {
    try {
      MessageStream stream = connection.open(ASK, this::learn);
      Loop.Timer timer =
          loop.after(loop.unhurried(TIMEOUT), () -> stream.reset("identify timed out"));
      Futures.after(
          stream.ended(),
          () -> {
            timer.cancel();
            stream.close();
            peer.identified.complete(null);
          });
    } catch (IOException closed) {
      peer.identified.completeExceptionally(closed);
    }
  }

  /** This includes peers that are not yet identified, since they may have the old answer. */
  void pushToAll() {
    for (Peer peer : List.copyOf(peers.values())) {
      if (!peer.identified.isDone() || peer.info.protocols().contains(PUSH.id())) {
        try {
          introduce(peer.newest().open(PUSH, (stream, message) -> {}));
        } catch (IOException closed) {
          // The peer has gone, and will ask again when it reconnects.
        }
      }
    }
  }

  private @Nullable Peer peerOn(MessageStream stream) {
    return stream.remote().isRelayed() ? relayed.apply(stream.peer()) : peers.get(stream.peer());
  }

  /**
   * Through a relay too it lists every protocol. Kubo keeps one list for a peer, and a shorter one
   * would replace the one from a direct connection.
   */
  private void introduce(MessageStream stream) {
    Peer peer = peerOn(stream);
    if (peer != null) {
      List<Multiaddr> addresses =
          new PeerAddress(identity.id(), own.announced()).sharedWith(peer.scope).addresses();
      PeerInfo info =
          new PeerInfo(
              PeerInfo.OUR_AGENT,
              protocols.idsFor(stream.remote().scope()),
              addresses,
              stream.remote().address());
      stream.post(info.encode(identity.publicKey()));
    }
    stream.close();
  }

  private void learn(MessageStream stream, byte[] message) {
    Peer peer = peerOn(stream);
    if (peer != null) {
      peer.info = peer.info.updatedBy(message, peer.scope);
      if (!stream.remote().isRelayed()) {
        onLearned.accept(peer);
      }
      peer.identified.complete(null);
    }
  }

  private final class Introduction implements Protocol.Receiver {
    @Override
    public void onAccepted(MessageStream stream) {
      introduce(stream);
    }

    @Override
    public void onMessage(MessageStream stream, byte[] message) {
      stream.reset("identify takes no request");
    }
  }
}
