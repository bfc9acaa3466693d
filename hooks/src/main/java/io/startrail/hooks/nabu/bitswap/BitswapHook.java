package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.nabu.api.Libp2p;
import io.startrail.hooks.nabu.api.Nabu;
import io.startrail.hooks.nabu.api.Names;
import io.startrail.hooks.nabu.api.NodeContext;
import io.startrail.hooks.nabu.net.Link;
import io.startrail.hooks.nabu.net.Peers;
import io.startrail.hooks.nabu.net.StreamEnds;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Share;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Shows each Bitswap message to the cache, and gives Nabu its share in a form that it can take. */
public final class BitswapHook {
  private final HostApi api;
  private final Names names;
  private final PeerId self;
  private final Peers peers;
  private final StreamEnds ends;
  private final NabuBitswap bitswap;
  private final Tap tap;

  public BitswapHook(NodeContext node, Peers peers, StreamEnds ends, NabuBitswap bitswap, Tap tap) {
    this.api = node.api();
    this.names = node.names();
    this.self = node.self();
    this.peers = peers;
    this.ends = ends;
    this.bitswap = bitswap;
    this.tap = tap;
  }

  /** A peer has opened a stream. Helia does so for each message, and then closes its side. */
  public void onStream(Object stream) {
    if (tap.listening()) {
      bitswap.quota().refill(stream);
      ends.afterPeer(stream, () -> closeUnlessRead(stream));
    }
  }

  // Closing the second side would discard what is left of Nabu's reply.
  private void closeUnlessRead(Object stream) {
    Link link = peers.linkOf(stream);
    if (link == null || !stream.equals(bitswap.sessionOf(link).inlets().returnStream())) {
      ends.closeWrite(stream);
    }
  }

  /** The messages that Nabu handles in place of this one: itself, its pieces, or none. */
  public List<Object> onMessage(Object message, Object stream) {
    if (!tap.listening()) {
      return List.of(message);
    }
    PeerId peer = names.peer(api.call(Libp2p.STREAM_PEER, stream));
    if (peer.equals(self)) {
      return List.of(message); // From Handover.
    }
    bitswap.quota().refill(stream);
    Message whole = Share.decode(tap, api.call(Nabu.SERIALIZE, message));
    if (whole == null) {
      return List.of(message);
    }
    Link link = peers.linkOf(stream);
    boolean theirs = !api.call(Libp2p.IS_INITIATOR, stream);
    if (link != null && theirs) {
      peers.prefer(link);
    }
    Message left = Share.of(tap, peer, whole).left();
    if (link != null) {
      Session session = bitswap.sessionOf(link);
      session.inlets().heard();
      if (!theirs) {
        session.inlets().replied();
      } else if (!whole.wants().isEmpty() && isNabus(whole.wants().get(0))) {
        session
            .inlets()
            .readsRepliesOn(stream, !left.wants().isEmpty() || !left.opaque().isEmpty());
      }
      if (tap.caching()) {
        left = deliver(session.delivery(), left);
      }
    }
    if (bitswap.askedForUnnameable()) {
      left = withoutUnnameable(left);
    }
    List<Message> pieces = tap.caching() ? Pieces.of(left) : List.of(left);
    return items(left) == items(whole) && pieces.size() <= 1
        ? List.of(message)
        : pieces.stream().map(piece -> api.call(Nabu.MESSAGE_OF, piece.encode())).toList();
  }

  /** Takes the wants whose sender would not read Nabu's reply, and returns the rest. */
  private Message deliver(Delivery delivery, Message message) {
    Map<Boolean, List<Want>> byNabu =
        message.wants().stream().collect(Collectors.partitioningBy(BitswapHook::isNabus));
    delivery.offer(byNabu.getOrDefault(false, List.of()), message.full(), tap);
    return new Message(
        byNabu.getOrDefault(true, List.of()),
        message.full(),
        message.blocks(),
        message.presences(),
        message.opaque());
  }

  /** Nabu sets none of these. Kubo and Helia give every want a priority. */
  private static boolean isNabus(Want want) {
    return want.priority() == 0 && !want.sendDontHave() && !want.cancel();
  }

  private static int items(Message message) {
    return message.wants().size() + message.blocks().size() + message.presences().size();
  }

  // Nabu cannot have asked for these, and would throw on them and lose the rest of the message.
  private Message withoutUnnameable(Message message) {
    return new Message(
        message.wants(),
        message.full(),
        message.blocks().stream().filter(this::isNameable).toList(),
        message.presences().stream().filter(presence -> names.cid(presence.cid()) != null).toList(),
        message.opaque());
  }

  private boolean isNameable(Block block) {
    Cid cid = block.identify();
    return cid == null || names.cid(cid) != null;
  }
}
