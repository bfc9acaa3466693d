package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds holders for a download's blocks, ever further out: the peers that the order names, the
 * session, all connected peers, and then the DHT's providers.
 */
final class Search {
  private enum Reach {
    NAMED_HOLDERS,
    SESSION,
    CONNECTED,
    ROOT_PROVIDERS,
    OWN_PROVIDERS
  }

  private static final class Progress {
    Reach reach = Reach.NAMED_HOLDERS;
    long broadcastAt;
  }

  private static final int PEERS_PER_BROADCAST = 64;

  private final Resources resources;
  private final Context context;
  private final Multihash root;
  private final Session session;
  private final ProviderSearch providers;
  private final Map<WantedBlock, Progress> progress = new HashMap<>();
  private long nextWalkForRoot;

  Search(Resources resources, Multihash root, Session session, ProviderSearch providers) {
    this.resources = resources;
    this.context = resources.context();
    this.root = root;
    this.session = session;
    this.providers = providers;
  }

  void begin(WantedBlock block) {
    Progress state = new Progress();
    progress.put(block, state);
    List<PeerId> named = block.order().holders();
    Peer presumed = session.presumedHolder();
    if (!named.isEmpty() && (presumed == null || !named.get(0).equals(presumed.id()))) {
      context.host.connectedPeers().stream()
          .filter(named::contains)
          .forEach(peer -> ask(block, peer));
    }
    if (block.asks.size() == 0) {
      askSession(block, state);
      if (!session.hasHolders()) {
        broadcast(block, state);
      }
    }
  }

  void end(WantedBlock block) {
    progress.remove(block);
  }

  /** Whether the block may go to peers that its order does not name. */
  boolean isOpenToSession(WantedBlock block) {
    Progress state = progress.get(block);
    return state != null && state.reach != Reach.NAMED_HOLDERS;
  }

  /** A peer has joined the session. */
  void askForAll(Peer peer, Collection<WantedBlock> blocks) {
    for (WantedBlock block : blocks) {
      if (block.isSought() && isOpenToSession(block) && needsAsking(block, peer)) {
        block.asks.wantHave(peer, block.order().cid());
        onLack(block, peer.id());
      }
    }
  }

  void onLack(WantedBlock block, PeerId peer) {
    if (providers.hasFound(peer)) {
      block.asks.guessAgain(peer, block.realName());
    }
  }

  /**
   * Takes the next step outward for blocks with no usable holder. Returns those that nobody has.
   */
  List<WantedBlock> widen(List<WantedBlock> missing) {
    List<WantedBlock> beyondPeers = new ArrayList<>();
    for (WantedBlock block : missing) {
      Progress state = progress.get(block);
      if (state != null && askFurtherPeers(block, state)) {
        beyondPeers.add(block);
      }
    }
    if (beyondPeers.isEmpty()) {
      return beyondPeers;
    }
    providers.dialMore();
    if (providers.isUnderWay()) {
      return List.of();
    }
    List<WantedBlock> notFound =
        beyondPeers.stream()
            .filter(block -> hasReached(block, Reach.OWN_PROVIDERS) && block.source() == null)
            .filter(block -> context.now() - block.asks.lastAskedAt() >= Timings.SILENCE)
            .toList();
    beyondPeers.removeIf(block -> hasReached(block, Reach.OWN_PROVIDERS));
    if (!beyondPeers.isEmpty() && providers.hasRoomToWalk()) {
      walk(beyondPeers);
    }
    return notFound;
  }

  /** Returns whether the connected peers have had their time. */
  private boolean askFurtherPeers(WantedBlock block, Progress state) {
    long due = block.asks.lastAskedAt() + replyWait(state);
    boolean waitedEnough = block.asks.haveAllReplied() || context.now() >= due;
    if (state.reach.compareTo(Reach.CONNECTED) >= 0) {
      // On a busy node new peers come all the time, and must not keep a search from ending.
      boolean isOver =
          state.reach == Reach.OWN_PROVIDERS && block.source() == null && !providers.isUnderWay();
      if (!isOver && context.now() - state.broadcastAt >= Timings.BROADCAST_AGAIN) {
        broadcast(block, state);
      }
      waitedEnough |= context.now() - block.openedAt() >= Timings.BROADCAST_AGAIN;
      if (waitedEnough) {
        return true;
      }
    } else if (waitedEnough && state.reach == Reach.NAMED_HOLDERS) {
      askSession(block, state);
    } else if (waitedEnough) {
      broadcast(block, state);
    }
    context.loop.tickBy(waitedEnough ? context.now() : due);
    return false;
  }

  /** Most peers provide only roots, so the root is looked up first, and then each block itself. */
  private void walk(List<WantedBlock> missing) {

    WantedBlock first = missing.get(0);
    boolean forRoot =
        context.now() >= nextWalkForRoot
            || missing.stream().anyMatch(block -> !hasReached(block, Reach.ROOT_PROVIDERS));
    Multihash key = forRoot ? root : first.order().key();
    nextWalkForRoot = forRoot ? context.now() + Timings.WALK_AGAIN : nextWalkForRoot;
    for (WantedBlock block : missing) {
      // Where one block has no provider of its own, the others that nobody waits for have none.
      boolean searched = block.order().key().equals(key) || (!forRoot && !block.order().isUrgent());
      Progress state = progress.get(block);
      if (state != null) {
        state.reach = searched ? Reach.OWN_PROVIDERS : Reach.ROOT_PROVIDERS;
      }
    }
    providers.start(key, resources.askers().of(key));
  }

  private boolean hasReached(WantedBlock block, Reach reach) {
    Progress state = progress.get(block);
    return state != null && state.reach.compareTo(reach) >= 0;
  }

  private long replyWait(Progress state) {
    long twoTrips = Math.max(Timings.LEAST_REPLY_WAIT, 2 * resources.redialler().usualRoundTrip());
    return state.reach == Reach.NAMED_HOLDERS
        ? Timings.MOST_REPLY_WAIT
        : Math.min(twoTrips, Timings.MOST_REPLY_WAIT);
  }

  private void askSession(WantedBlock block, Progress state) {
    state.reach = Reach.SESSION;
    session
        .peers()
        .filter(peer -> needsAsking(block, peer))
        .forEach(peer -> block.asks.wantHave(peer, block.order().cid()));
  }

  private boolean needsAsking(WantedBlock block, Peer peer) {
    return !block.areCopiesCounted() || !peer.equals(session.presumedHolder());
  }

  private void broadcast(WantedBlock block, Progress state) {
    state.reach = state.reach == Reach.SESSION ? Reach.CONNECTED : state.reach;
    state.broadcastAt = context.now();
    block.asks.repeat(block.realName());
    if (block.asks.size() > 2 * PEERS_PER_BROADCAST) {
      return;
    }
    List<PeerId> fresh = new ArrayList<>(context.host.connectedPeers());
    fresh.removeIf(block.asks::includes);
    if (fresh.size() > PEERS_PER_BROADCAST) {
      Collections.shuffle(fresh, resources.random());
      fresh.sort(Comparator.comparing(peer -> !isLikelyHolder(peer)));
    }
    fresh.stream().limit(PEERS_PER_BROADCAST).forEach(peer -> ask(block, peer));
  }

  private boolean isLikelyHolder(PeerId id) {
    Peer peer = resources.peers().find(id);
    return peer != null && (peer.isCache() || peer.hasServed());
  }

  private void ask(WantedBlock block, PeerId peer) {
    block.asks.wantHave(resources.peers().of(peer), block.order().cid());
  }
}
