package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.peers.MessageQueues;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.wants.Marks;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The peers that were asked for one block, and what they said. All its wants leave from here. */
final class Asks {
  private enum Reply {
    NONE,
    HAVE,
    DONT_HAVE,
    /** It did not deliver, and is not believed again. */
    FAILED
  }

  private static final class Ask {
    final Peer peer;
    Cid name;
    Reply reply = Reply.NONE;
    long askedAt;
    long repliedAt;

    /** Whether the next reply is to the one want-have sent, and so measures a round trip. */
    boolean timed;

    Ask(Peer peer, Cid name) {
      this.peer = peer;
      this.name = name;
    }
  }

  private static final int MOST = 192;

  /** Nabu files a block under its codec, so a provider is asked under each that is likely. */
  private static final List<Long> GUESSED_CODECS = List.of(Cid.RAW, Cid.DAG_CBOR, Cid.DAG_PB);

  private final Context context;
  private final MessageQueues queues;
  private final Map<PeerId, Ask> asks = new LinkedHashMap<>();
  private int mark = Marks.INTEREST;
  private long lastAskedAt;

  Asks(Context context, MessageQueues queues) {
    this.context = context;
    this.queues = queues;
  }

  /** Does nothing if the peer has been asked. Where too many have, one that said no makes way. */
  void wantHave(Peer peer, Cid name) {
    if (asks.containsKey(peer.id())) {
      return;
    }
    if (asks.size() >= MOST) {
      asks.values().stream()
          .filter(ask -> ask.reply != Reply.HAVE)
          .findFirst()
          .ifPresent(oldest -> cancelIf(oldest.peer::equals));
    }
    if (asks.size() < MOST) {
      Ask ask = new Ask(peer, name);
      asks.put(peer.id(), ask);
      send(ask);
      ask.timed = true;
      lastAskedAt = context.now();
    }
  }

  /** The peer is taken to have the block until it says otherwise. */
  void wantBlock(Peer peer, Cid name) {
    Ask ask = asks.computeIfAbsent(peer.id(), unused -> new Ask(peer, name));
    if (ask.reply != Reply.HAVE) {
      ask.reply = Reply.HAVE;
      ask.repliedAt = context.now();
    }
    ask.timed = false;
    queues.send(peer.id(), Want.block(ask.name, mark));
  }

  /** Asks whether the peer has the block, even if it has said so. */
  void wantHaveAgain(Peer peer, Cid name) {
    Ask ask = asks.get(peer.id());
    if (ask == null) {
      wantHave(peer, name);
    } else if (ask.reply == Reply.NONE || ask.reply == Reply.HAVE) {
      ask.repliedAt = context.now();
      send(ask);
    }
  }

  /** Asks those again who lacked the block a while ago, under its real name if that is known. */
  void repeat(@Nullable Cid realName) {
    for (Ask ask : asks.values()) {
      boolean open = ask.reply == Reply.NONE || ask.reply == Reply.DONT_HAVE;
      if (open && context.now() - ask.askedAt >= Timings.REPEAT_WANT_HAVE) {
        rename(ask, realName == null ? ask.name : realName);
      }
    }
  }

  /** A provider that said no is asked under the block's real name, or else the next guess. */
  void guessAgain(PeerId provider, @Nullable Cid realName) {
    Ask ask = asks.get(provider);
    if (ask == null || ask.reply != Reply.DONT_HAVE || ask.name.equals(realName)) {
      return;
    }
    int next = GUESSED_CODECS.indexOf(ask.name.codec()) + 1;
    if (realName != null || next < GUESSED_CODECS.size()) {
      rename(
          ask,
          realName != null ? realName : Cid.v1(GUESSED_CODECS.get(next), ask.name.multihash()));
      lastAskedAt = context.now();
    }
  }

  /** Tells the caches that lack the block whether this one is getting it from an origin. */
  void claim(boolean claimed) {
    int before = mark;
    mark = claimed ? Marks.CLAIM : Marks.INTEREST;
    if (mark != before) {
      asks.values().stream()
          .filter(ask -> ask.peer.isCache() && ask.reply != Reply.HAVE)
          .forEach(this::send);
    }
  }

  void heard(PeerId peer, Presence presence) {
    Ask ask = asks.get(peer);
    if (ask != null && ask.reply != Reply.FAILED && presence.cid().equals(ask.name)) {
      if (ask.timed) {
        ask.peer.answered(context.now() - ask.askedAt);
      }
      ask.timed = false;
      ask.reply = presence.have() ? Reply.HAVE : Reply.DONT_HAVE;
      ask.repliedAt = context.now();
    }
  }

  void fail(Peer peer) {
    Ask ask = asks.get(peer.id());
    if (ask != null) {
      ask.reply = Reply.FAILED;
      cancel(ask);
    }
  }

  /** For a peer that needs no cancel: it has left, or it has delivered. */
  void forget(PeerId peer) {
    asks.remove(peer);
  }

  void cancelIf(Predicate<Peer> done) {
    asks.values().stream().filter(ask -> done.test(ask.peer)).forEach(this::cancel);
    asks.values().removeIf(ask -> done.test(ask.peer));
  }

  boolean includes(PeerId peer) {
    return asks.containsKey(peer);
  }

  boolean isRuledOut(Peer peer) {
    Ask ask = asks.get(peer.id());
    return ask != null && (ask.reply == Reply.DONT_HAVE || ask.reply == Reply.FAILED);
  }

  int size() {
    return asks.size();
  }

  Stream<Peer> peers() {
    return asks.values().stream().map(ask -> ask.peer);
  }

  List<Peer> holders() {
    return asks.values().stream()
        .filter(ask -> ask.reply == Reply.HAVE)
        .map(ask -> ask.peer)
        .toList();
  }

  boolean isHolder(Peer peer) {
    Ask ask = asks.get(peer.id());
    return ask != null && ask.reply == Reply.HAVE;
  }

  /** How long ago the peer said HAVE. */
  long ageOfReply(Peer peer) {
    Ask ask = asks.get(peer.id());
    return ask == null || ask.reply != Reply.HAVE ? 0 : context.now() - ask.repliedAt;
  }

  boolean haveAllReplied() {
    return asks.values().stream().allMatch(ask -> ask.reply != Reply.NONE);
  }

  /** When a peer was last asked for the first time. */
  long lastAskedAt() {
    return lastAskedAt;
  }

  private void rename(Ask ask, Cid name) {
    if (!name.equals(ask.name)) {
      cancel(ask);
      ask.name = name;
    }
    send(ask);
  }

  private void send(Ask ask) {
    ask.askedAt = context.now();
    ask.timed = false;
    queues.send(ask.peer.id(), Want.have(ask.name, mark));
  }

  private void cancel(Ask ask) {
    // A cancel would also withdraw the host's own want.
    if (!context.host.wants(ask.name)) {
      queues.send(ask.peer.id(), Want.cancel(ask.name));
    }
  }
}
