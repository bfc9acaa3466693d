package io.startrail.node.net;

import io.startrail.addresses.Multiaddr;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.secure.Identity;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The identify protocol and its push, in both directions. */
final class Identify {
  private static final Protocol ASK = Protocol.prefixed("/ipfs/id/1.0.0", 64 << 10);
  private static final Protocol PUSH = Protocol.prefixed("/ipfs/id/push/1.0.0", 64 << 10);
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final Loop loop;
  private final Identity identity;
  private final OwnAddresses own;
  private final Services services;
  private final Map<PeerId, Peer> peers;
  private final Consumer<Peer> onLearned;

  /** Adds itself to the services. */
  Identify(
      Loop loop,
      Identity identity,
      OwnAddresses own,
      Services services,
      Map<PeerId, Peer> peers,
      Consumer<Peer> onLearned) {
    this.loop = loop;
    this.identity = identity;
    this.own = own;
    this.services = services;
    this.peers = peers;
    this.onLearned = onLearned;
    services.add(PUSH, this::learn);
    services.add(ASK, new Introduction());
  }

  void ask(Peer peer, Connection connection) {
    try {
      Stream stream = connection.open(new Protocol.Service(ASK, this::learn));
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

  /** A peer that has yet to say what it speaks may have asked already, so it is told too. */
  void pushToAll() {
    for (Peer peer : List.copyOf(peers.values())) {
      if (!peer.identified.isDone() || peer.info.protocols().contains(PUSH.id())) {
        try {
          introduce(peer.newest().open(new Protocol.Service(PUSH, (stream, frame) -> {})));
        } catch (IOException closed) {
          // It will ask when it returns.
        }
      }
    }
  }

  private void introduce(Stream stream) {
    Peer peer = peers.get(stream.peer());
    if (peer != null) {
      List<Multiaddr> addresses =
          new PeerAddress(identity.id(), own.announced()).sharedWith(peer.scope).addresses();
      PeerInfo info =
          new PeerInfo(
              PeerInfo.OUR_AGENT,
              services.idsFor(stream.remote().scope()),
              addresses,
              stream.remote());
      stream.post(info.encode(identity.publicKey()));
    }
    stream.close();
  }

  private void learn(Stream stream, byte[] message) {
    Peer peer = peers.get(stream.peer());
    if (peer != null) {
      peer.info = peer.info.updatedBy(message, peer.scope);
      onLearned.accept(peer);
      peer.identified.complete(null);
    }
  }

  private final class Introduction implements Protocol.Receiver {
    @Override
    public void onAccepted(Stream stream) {
      introduce(stream);
    }

    @Override
    public void onFrame(Stream stream, byte[] frame) {
      stream.reset("identify takes no request");
    }
  }
}
