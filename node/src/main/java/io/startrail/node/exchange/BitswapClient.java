package io.startrail.node.exchange;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.node.dht.DhtClient;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Swarm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a node's sessions. It passes each reply from a peer to all of them, and batches their wants
 * into messages.
 */
final class BitswapClient {
  private static final int MAX_SESSIONS = 1024;
  private static final int WANTS_PER_MESSAGE = 1024;

  private final Loop loop;
  private final Swarm swarm;
  private final DhtClient dht;
  private final MessageSender sender;
  private final BlockListener listener;
  private final @Nullable KuboPeers likeKubo;
  private final Set<Session> sessions = new LinkedHashSet<>();
  private final Map<Multihash, Interest> wanted = new ConcurrentHashMap<>();
  private final Map<PeerId, List<Want>> unsent = new LinkedHashMap<>();
  private boolean scheduled;

  /**
   * The sessions that want one block. A peer keeps only one want of ours for it, so the cancels
   * wait until the last of them is done.
   */
  private static final class Interest {
    final Set<PeerId> owedCancel = new HashSet<>();
    int sessions;
  }

  BitswapClient(
      Loop loop,
      Swarm swarm,
      DhtClient dht,
      MessageSender sender,
      BlockListener listener,
      @Nullable KuboPeers likeKubo) {
    this.loop = loop;
    this.swarm = swarm;
    this.dht = dht;
    this.sender = sender;
    this.listener = listener;
    this.likeKubo = likeKubo;
  }

  Session open(Multihash root) throws IOException {
    if (sessions.size() >= MAX_SESSIONS) {
      throw new IOException(MAX_SESSIONS + " fetches are running already");
    }
    Session session =
        likeKubo == null
            ? new RankedSession(loop, this, root, this::connectProviders)
            : new KuboSession(loop, this, likeKubo, this::connectProviders);
    sessions.add(session);
    return session;
  }

  private CompletableFuture<?> connectProviders(Multihash key, Consumer<PeerId> onConnected) {
    return new ProviderDials(dht, key, onConnected).search;
  }

  boolean wants(Multihash key) {
    return wanted.containsKey(key);
  }

  void onReplies(PeerId peer, Message message) {
    if (likeKubo != null) {
      likeKubo.onReplies(peer, message);
    }
    if (sessions.isEmpty() || (message.blocks().isEmpty() && message.presences().isEmpty())) {
      return;
    }
    List<Session> open = List.copyOf(sessions);
    message.presences().forEach(said -> open.forEach(session -> session.onPresence(peer, said)));
    for (Block block : message.blocks()) {
      Cid cid = block.identify();
      if (cid != null) {
        if (wants(cid.multihash())) {
          listener.accepted(peer, cid, block.data().length);
        }
        open.forEach(session -> session.onBlock(peer, cid.multihash(), block.data()));
      }
    }
    schedule();
  }

  void onStored(Multihash key, byte[] data) {
    if (wants(key)) {
      List.copyOf(sessions).forEach(session -> session.satisfy(key, data));
    }
  }

  void onDisconnected(PeerId peer) {
    if (likeKubo != null) {
      likeKubo.onDisconnected(peer);
    }
    sessions.forEach(session -> session.onDisconnected(peer));
    schedule();
  }

  /** A session has begun to wait for a block. */
  void opened(PendingBlock request) {
    wanted.computeIfAbsent(request.cid.multihash(), key -> new Interest()).sessions++;
    schedule();
  }

  /** A session has got a block, or no longer waits for it. */
  void closed(PendingBlock request) {
    Interest interest = wanted.get(request.cid.multihash());
    if (interest != null) {
      interest.owedCancel.addAll(request.asked);
      if (--interest.sessions == 0) {
        wanted.remove(request.cid.multihash());
        interest.owedCancel.forEach(peer -> send(peer, Want.cancel(request.cid)));
        schedule();
      }
    }
  }

  void ended(Session session) {
    sessions.remove(session);
  }

  void send(PeerId peer, Want want) {
    unsent.computeIfAbsent(peer, unused -> new ArrayList<>()).add(want);
  }

  /** Lets the sessions act once the current event is over, so that their wants share messages. */
  void schedule() {
    if (!scheduled && !(sessions.isEmpty() && unsent.isEmpty())) {
      scheduled = true;
      loop.execute(this::dispatch);
    }
  }

  private void dispatch() {
    try {
      List<PeerId> connected = swarm.peers();
      sessions.forEach(session -> session.dispatch(connected));
    } finally {
      scheduled = false;
    }
    unsent.forEach(this::post);
    unsent.clear();
  }

  private void post(PeerId peer, List<Want> wants) {
    for (int from = 0; from < wants.size(); from += WANTS_PER_MESSAGE) {
      int to = Math.min(wants.size(), from + WANTS_PER_MESSAGE);
      sender.post(peer, Message.ofWants(wants.subList(from, to)));
    }
  }
}
