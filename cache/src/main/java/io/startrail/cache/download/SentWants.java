package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.Gateway;
import io.startrail.cache.peers.MessageQueues;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.wants.Marks;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The wants that were sent for one block, and each peer's answer. Every want and cancel for the
 * block is sent from here, so none is left open at a peer when the fetch ends.
 *
 * <p>A gateway gets no want-have, which would cost as much as asking for the block. It counts as a
 * holder until it has been asked for the block and says otherwise.
 */
final class SentWants {
  private enum Reply {
    NONE,
    HAVE,
    DONT_HAVE,
    /** It said HAVE and did not deliver, so its later answers are ignored. */
    FAILED
  }

  private record Ask(Cid name, Reply reply, long at) {}

  /**
   * A block that was overheard on the DHT has no known codec. Nabu stores blocks by their whole
   * CID, so a provider is asked with each likely codec in turn.
   */
  private static final List<Long> GUESSED_CODECS = List.of(Cid.RAW, Cid.DAG_CBOR, Cid.DAG_PB);

  private static final int MOST = 256;

  private final Loop loop;
  private final Host host;
  private final MessageQueues queues;
  private final GatewayFetches gateways;
  private final GatewayFetches.Receiver receiver;
  private final Map<Peer, Ask> asks = new LinkedHashMap<>();

  /** Why each peer has not delivered. It outlasts the peer's ask, for {@link #conductOf}. */
  private final Map<PeerId, String> failures = new HashMap<>();

  private int mark = Marks.INTEREST;
  private long lastAskedAt;

  SentWants(
      Loop loop,
      Host host,
      MessageQueues queues,
      GatewayFetches gateways,
      GatewayFetches.Receiver receiver) {
    this.loop = loop;
    this.host = host;
    this.queues = queues;
    this.gateways = gateways;
    this.receiver = receiver;
  }

  /** Sends a want-have, unless this peer was asked or has answered within the given time. */
  void wantHave(Peer peer, Cid name, long unlessWithin) {
    Ask ask = asks.get(peer);
    if (ask == null && asks.size() < MOST) {
      send(peer, name, peer.gateway() == null ? Reply.NONE : Reply.HAVE);
      lastAskedAt = loop.now();
    } else if (ask != null && ask.reply != Reply.FAILED && loop.now() - ask.at >= unlessWithin) {
      send(peer, ask.name, ask.reply);
    }
  }

  /** Sends a want-block. The peer counts as a holder until it says otherwise. */
  void wantBlock(Peer peer, Order order, boolean isOrigin) {
    Ask ask = asks.getOrDefault(peer, new Ask(order.cid(), Reply.NONE, 0));
    asks.put(peer, new Ask(ask.name, Reply.HAVE, loop.now()));
    claim(isOrigin);
    Gateway gateway = peer.gateway();
    if (gateway == null) {
      queues.send(peer.id(), Want.block(ask.name, mark));
    } else {
      gateways.want(gateway, ask.name, order, receiver);
    }
  }

  /**
   * Asks a provider that said DONT_HAVE again, with the real CID if known or else the next codec.
   */
  void guessAgain(Peer provider, Order order) {
    Ask ask = asks.get(provider);
    int next = ask == null ? 0 : GUESSED_CODECS.indexOf(ask.name.codec()) + 1;
    if (ask != null
        && ask.reply == Reply.DONT_HAVE
        && (order.isNamed() || next < GUESSED_CODECS.size())) {
      Cid name = order.isNamed() ? order.cid() : Cid.v1(GUESSED_CODECS.get(next), order.key());
      if (!name.equals(ask.name)) {
        cancelIf(provider::equals);
        wantHave(provider, name, 0);
      }
    }
  }

  /** Tells other caches that lack the block whether this one is now fetching it from an origin. */
  void claim(boolean claimed) {
    if (claimed != (mark == Marks.CLAIM)) {
      mark = claimed ? Marks.CLAIM : Marks.INTEREST;
      asks.forEach(
          (peer, ask) -> {
            if (peer.isCache() && ask.reply != Reply.HAVE) {
              queues.send(peer.id(), Want.have(ask.name, mark));
            }
          });
    }
  }

  void heard(Peer peer, Presence presence) {
    Ask ask = asks.get(peer);
    if (ask != null && ask.reply != Reply.FAILED && presence.cid().equals(ask.name)) {
      asks.put(peer, new Ask(ask.name, presence.have() ? Reply.HAVE : Reply.DONT_HAVE, loop.now()));
      if (presence.have()) {
        failures.remove(peer.id());
      } else {
        noteFailure(peer.id(), "it lacks the block");
      }
    }
  }

  /** Without a cause, the peer has only been silent. */
  void fail(Peer peer, @Nullable String cause) {
    Ask ask = asks.get(peer);
    if (ask != null) {
      noteFailure(peer.id(), cause == null ? conductOf(peer.id()) : cause);
      cancelIf(peer::equals);
      asks.put(peer, new Ask(ask.name, Reply.FAILED, 0));
    }
  }

  /** The peer needs no cancel. */
  void onDelivery(Peer sender) {
    asks.keySet().removeIf(peer -> peer.id().equals(sender.id()));
  }

  void onDisconnect(PeerId id) {
    if (asks.keySet().removeIf(peer -> peer.id().equals(id)) && !failures.containsKey(id)) {
      noteFailure(id, "it hung up");
    }
  }

  void noteFailure(PeerId peer, String cause) {
    if (failures.size() < MOST || failures.containsKey(peer)) {
      failures.put(peer, cause);
    }
  }

  boolean wasAsked(PeerId id) {
    return failures.containsKey(id) || asks.keySet().stream().anyMatch(p -> p.id().equals(id));
  }

  /** What the peer has done about the block, in words for the operator. */
  String conductOf(PeerId id) {
    return failures.getOrDefault(
        id, wasAsked(id) ? "it was asked for the block, and sent nothing" : "it was not asked");
  }

  void cancelIf(Predicate<Peer> done) {
    asks.forEach(
        (peer, ask) -> {
          if (done.test(peer)) {
            cancel(peer, ask.name);
          }
        });
    asks.keySet().removeIf(done);
  }

  Stream<Peer> holders() {
    return asks.keySet().stream().filter(this::isHolder);
  }

  boolean isHolder(Peer peer) {
    return replyOf(peer) == Reply.HAVE;
  }

  /** Whether the peer said DONT_HAVE, or failed to deliver. */
  boolean isRuledOut(Peer peer) {
    return replyOf(peer).compareTo(Reply.DONT_HAVE) >= 0;
  }

  /** Helia silently drops a want-block that comes more than five seconds after its HAVE. */
  boolean mayHaveLapsed(Peer holder) {
    Ask ask = asks.get(holder);
    return ask != null && loop.now() - ask.at > Timings.SILENCE;
  }

  boolean haveAllReplied() {
    return asks.values().stream().allMatch(ask -> ask.reply != Reply.NONE);
  }

  /** When a peer was last asked for the first time. */
  long lastAskedAt() {
    return lastAskedAt;
  }

  private Reply replyOf(Peer peer) {
    Ask ask = asks.get(peer);
    return ask == null ? Reply.NONE : ask.reply;
  }

  private void send(Peer peer, Cid name, Reply lastReply) {
    asks.put(peer, new Ask(name, lastReply, loop.now()));
    if (peer.gateway() == null) {
      queues.send(peer.id(), Want.have(name, mark));
    }
  }

  private void cancel(Peer peer, Cid name) {
    Gateway gateway = peer.gateway();
    if (gateway != null) {
      gateways.cancel(gateway, name.multihash());
    } else if (!host.wants(name)) {
      // A cancel would also withdraw the host's own want.
      queues.send(peer.id(), Want.cancel(name));
    }
  }
}
