package io.startrail.hooks.nabu;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.weave.HostApi;
import io.startrail.hooks.weave.Share;
import java.util.List;
import java.util.Optional;

/** Shows each Bitswap message to the cache, and gives Nabu its share in a form that it can take. */
final class BitswapHook {
  private final HostApi api;
  private final Names names;
  private final PeerId self;
  private final Peers peers;
  private final NabuBitswap bitswap;
  private final Tap tap;

  BitswapHook(HostApi api, Names names, PeerId self, Peers peers, NabuBitswap bitswap, Tap tap) {
    this.api = api;
    this.names = names;
    this.self = self;
    this.peers = peers;
    this.bitswap = bitswap;
    this.tap = tap;
  }

  void opened(Object stream) {
    if (tap.listening()) {
      bitswap.quota().refill(stream);
    }
  }

  /** The messages that Nabu handles in place of this one, if it does not get it as it came. */
  Optional<List<Object>> apply(Object message, Object stream) {
    if (!tap.listening()) {
      return Optional.empty();
    }
    PeerId peer = names.peer(api.call(Nabu.STREAM_PEER, stream));
    if (peer.equals(self)) {
      return Optional.empty(); // From Handover.
    }
    bitswap.quota().refill(stream);
    Message whole = Share.decode(tap, api.call(Nabu.SERIALIZE, message));
    if (whole == null) {
      return Optional.empty();
    }
    note(peer, stream, whole);
    Share share = Share.of(tap, peer, whole);
    Message left = bitswap.askedForUnnameable() ? withoutUnnameable(share.left()) : share.left();
    boolean changed = !share.untouched() || replies(left) < replies(share.left());
    // What the cache took may be just what would have spared the peer from the ban.
    List<Message> pieces = changed || tap.isReader(peer) ? Pieces.of(left) : List.of(left);
    if (!changed && pieces.size() <= 1) {
      return Optional.empty();
    }
    return Optional.of(
        pieces.stream().map(piece -> api.call(Nabu.MESSAGE_OF, piece.encode())).toList());
  }

  private void note(PeerId peer, Object stream, Message message) {
    Link link = peers.linkOf(peer, stream);
    if (link == null) {
      return;
    }
    if (api.call(Nabu.IS_INITIATOR, stream)) {
      link.replied();
      return;
    }
    peers.prefer(peer, link);
    if (!message.wants().isEmpty() && isNabus(message.wants().get(0))) {
      link.readsRepliesOn(stream);
    }
  }

  /** Nabu sets none of these. Kubo and Helia give every want a priority. */
  private static boolean isNabus(Want want) {
    return want.priority() == 0 && !want.sendDontHave() && !want.cancel();
  }

  private static int replies(Message message) {
    return message.blocks().size() + message.presences().size();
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
