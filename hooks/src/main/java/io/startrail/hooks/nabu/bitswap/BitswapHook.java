package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Converter;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.net.OpenConnections;
import io.startrail.hooks.nabu.net.PeerConnection;
import io.startrail.hooks.nabu.net.StreamEnds;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Share;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The handlers of the Bitswap hooks. A message goes to the cache first, then to the {@link
 * StoreResponder}, and what neither has taken goes to Nabu.
 */
public final class BitswapHook {
  private final HostApi api;
  private final Converter converter;
  private final PeerId self;
  private final OpenConnections connections;
  private final StreamEnds ends;
  private final NabuBitswap bitswap;
  private final Tap tap;

  public BitswapHook(
      HostApi api,
      Converter converter,
      PeerId self,
      OpenConnections connections,
      StreamEnds ends,
      NabuBitswap bitswap,
      Tap tap) {
    this.api = api;
    this.converter = converter;
    this.self = self;
    this.connections = connections;
    this.ends = ends;
    this.bitswap = bitswap;
    this.tap = tap;
  }

  /** A peer has opened a stream. Helia does so for each message, and then closes its side. */
  public void onStream(Object stream) {
    PeerConnection connection = tap.listening() ? connections.carrying(stream) : null;
    if (connection == null) {
      return;
    }
    if (tap.caching()) {
      connection.inUseBy(stream);
    }
    bitswap.quota().refill(stream);
    ends.whenPeerCloses(stream, () -> closeUnlessRead(stream));
  }

  // A Nabu peer may still be reading replies here, and would lose them if both sides closed.
  private void closeUnlessRead(Object stream) {
    PeerConnection connection = connections.carrying(stream);
    if (connection == null || !stream.equals(bitswap.stateOf(connection).inbound().replyStream())) {
      ends.closeWrite(stream);
    }
  }

  /** The messages that Nabu handles in place of this one: itself, its pieces, or none. */
  public List<Object> onMessage(Object message, Object stream) {
    if (!tap.listening()) {
      return List.of(message);
    }
    PeerId peer = converter.peer(api.call(Libp2p.STREAM_PEER, stream));
    if (peer.equals(self)) {
      return List.of(message); // It comes from BlockInjector.
    }
    PeerConnection connection = connections.carrying(stream);
    if (connection == null && connections.to(peer) == null) {
      return List.of(message); // It came through a relay, and the cache could not answer.
    }
    bitswap.quota().refill(stream);
    Message whole = Share.decode(tap, api.call(Nabu.SERIALIZE, message));
    if (whole == null) {
      return List.of(message);
    }
    boolean openedByPeer = !api.call(Libp2p.IS_INITIATOR, stream);
    if (connection != null && openedByPeer) {
      connections.prefer(connection);
    }
    Message left = Share.of(tap, peer, whole).left();
    if (connection != null) {
      NabuBitswap.ConnectionState state = bitswap.stateOf(connection);
      state.inbound().onMessage();
      if (!openedByPeer) {
        state.inbound().onReply();
      } else if (!whole.wants().isEmpty() && isFromNabu(whole.wants().get(0))) {
        state.inbound().onNabuWants(stream, !left.wants().isEmpty() || !left.opaque().isEmpty());
      }
      if (tap.caching()) {
        left = answerInNabusPlace(state.responder(), left);
      }
    }
    if (bitswap.askedForUnparsableCid()) {
      left = withoutUnparsableCids(left);
    }
    List<Message> pieces = tap.caching() ? MessageSplitter.split(left) : List.of(left);
    return items(left) == items(whole) && pieces.size() <= 1
        ? List.of(message)
        : pieces.stream().map(piece -> api.call(Nabu.MESSAGE_OF, piece.encode())).toList();
  }

  /** Takes the wants whose sender would not read Nabu's reply, and returns the rest. */
  private Message answerInNabusPlace(StoreResponder responder, Message message) {
    Map<Boolean, List<Want>> fromNabu =
        message.wants().stream().collect(Collectors.partitioningBy(BitswapHook::isFromNabu));
    responder.offer(fromNabu.getOrDefault(false, List.of()), message.full(), tap);
    return new Message(
        fromNabu.getOrDefault(true, List.of()),
        message.full(),
        message.blocks(),
        message.presences(),
        message.opaque());
  }

  /** Tells a Nabu peer by its wants: it sets none of these, and Kubo and Helia set a priority. */
  private static boolean isFromNabu(Want want) {
    return want.priority() == 0 && !want.sendDontHave() && !want.cancel();
  }

  private static int items(Message message) {
    return message.wants().size() + message.blocks().size() + message.presences().size();
  }

  // Nabu throws on a CID that it cannot parse, and would lose the rest of the message.
  private Message withoutUnparsableCids(Message message) {
    return new Message(
        message.wants(),
        message.full(),
        message.blocks().stream().filter(this::hasParsableCid).toList(),
        message.presences().stream()
            .filter(presence -> converter.nabuCid(presence.cid()) != null)
            .toList(),
        message.opaque());
  }

  private boolean hasParsableCid(Block block) {
    Cid cid = block.identify();
    return cid == null || converter.nabuCid(cid) != null;
  }
}
