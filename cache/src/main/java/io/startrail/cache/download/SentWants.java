package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.MessageQueues;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.wants.Marks;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The wants that were sent for one block, and each peer's answer. Every want and cancel for the
 * block is sent from here, so none is left open at a peer when the fetch ends.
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
  private final Map<Peer, Ask> asks = new LinkedHashMap<>();
  private int mark = Marks.INTEREST;
  private long lastAskedAt;

  SentWants(Loop loop, Host host, MessageQueues queues) {
    this.loop = loop;
    this.host = host;
    this.queues = queues;
  }

  /** Sends a want-have, unless this peer was asked or has answered within the given time. */
  void wantHave(Peer peer, Cid name, long unlessWithin) {
    Ask ask = asks.get(peer);
    if (ask == null && asks.size() < MOST) {
      send(peer, name, Reply.NONE);
      lastAskedAt = loop.now();
    } else if (ask != null && ask.reply != Reply.FAILED && loop.now() - ask.at >= unlessWithin) {
      send(peer, ask.name, ask.reply);
    }
  }

  /** Sends a want-block. The peer counts as a holder until it says otherwise. */
  void wantBlock(Peer peer, Cid name, boolean isOrigin) {
    Ask ask = asks.getOrDefault(peer, new Ask(name, Reply.NONE, 0));
    asks.put(peer, new Ask(ask.name, Reply.HAVE, loop.now()));
    claim(isOrigin);
    queues.send(peer.id(), Want.block(ask.name, mark));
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
    }
  }

  void fail(Peer peer) {
    Ask ask = asks.get(peer);
    if (ask != null) {
      cancelIf(peer::equals);
      asks.put(peer, new Ask(ask.name, Reply.FAILED, 0));
    }
  }

  /** Drops a peer without sending it a cancel, because it has left or has delivered the block. */
  void forget(PeerId id) {
    asks.keySet().removeIf(peer -> peer.id().equals(id));
  }

  void cancelIf(Predicate<Peer> done) {
    asks.forEach(
        (peer, ask) -> {
          // A cancel would also withdraw the host's own want.
          if (done.test(peer) && !host.wants(ask.name)) {
            queues.send(peer.id(), Want.cancel(ask.name));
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
    queues.send(peer.id(), Want.have(name, mark));
  }
}
