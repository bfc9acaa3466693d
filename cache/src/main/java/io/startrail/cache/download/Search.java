package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.wants.RecentAskers;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Finds holders for a download's blocks, ever further out. */
final class Search {
  private enum Reach {
    NAMED_HOLDERS,
    SESSION,
    CONNECTED_PEERS,
    ROOT_PROVIDERS,
    OWN_PROVIDERS
  }

  /** How far the search for one block has gone. */
  static final class Progress {
    private Reach reach = Reach.NAMED_HOLDERS;
    private long broadcastAt;

    /** Whether the block may go to peers that its order does not name. */
    boolean isOpenToSession() {
      return reach != Reach.NAMED_HOLDERS;
    }
  }

  private static final int PEERS_PER_BROADCAST = 64;

  private final Loop loop;
  private final Host host;
  private final Peers peers;
  private final RecentAskers askers;
  private final Multihash root;
  private final Session session;
  private final ProviderSearch providers;
  private long nextWalkForRoot;

  Search(
      Loop loop,
      Host host,
      Peers peers,
      RecentAskers askers,
      Multihash root,
      Session session,
      ProviderSearch providers) {
    this.loop = loop;
    this.host = host;
    this.peers = peers;
    this.askers = askers;
    this.root = root;
    this.session = session;
    this.providers = providers;
  }

  void begin(WantedBlock block) {
    List<PeerId> named = block.order().holders();
    Peer presumed = session.presumedHolder();
    if (named.isEmpty() || (presumed != null && named.get(0).equals(presumed.id()))) {
      askSession(block);
    } else {
      connectedPeers().filter(peer -> named.contains(peer.id())).forEach(peer -> ask(block, peer));
    }
    if (named.isEmpty() && session.all(Session.Part.HOLDER).findAny().isEmpty()) {
      broadcast(block);
    }
  }

  /** Asks a peer of the session, unless it is presumed to have the block. */
  void askMember(WantedBlock block, Peer peer) {
    if (block.isSought() && block.search.isOpenToSession()) {
      if (!peer.equals(session.presumedHolder())) {
        ask(block, peer);
      }
      if (providers.hasFound(peer.id())) {
        block.asks.guessAgain(peer, block.order());
      }
    }
  }

  /**
   * Takes the next step outward for blocks with no usable holder. Returns those that nobody has.
   */
  List<WantedBlock> widen(List<WantedBlock> missing) {
    missing.forEach(this::askFurtherPeers);
    List<WantedBlock> beyond = missing.stream().filter(this::isBeyondPeers).toList();
    if (!beyond.isEmpty()) {
      providers.dialMore();
    }
    if (beyond.isEmpty() || providers.isUnderWay()) {
      return List.of();
    }
    List<WantedBlock> notFound =
        beyond.stream()
            .filter(
                block -> isOver(block) && loop.now() - block.asks.lastAskedAt() >= Timings.SILENCE)
            .toList();
    walk(beyond.stream().filter(block -> block.search.reach != Reach.OWN_PROVIDERS).toList());
    return notFound;
  }

  private void askFurtherPeers(WantedBlock block) {
    Progress progress = block.search;
    boolean named = progress.reach == Reach.NAMED_HOLDERS;
    long due = block.asks.lastAskedAt() + (named ? Timings.MOST_REPLY_WAIT : peers.replyWait());
    if (progress.reach.compareTo(Reach.CONNECTED_PEERS) >= 0) {
      // On a busy node new peers come all the time, and must not keep a search from ending.
      if (!isOver(block) && loop.now() - progress.broadcastAt >= Timings.BROADCAST_AGAIN) {
        broadcast(block);
      }
    } else if (block.asks.haveAllReplied() || loop.now() >= due) {
      askSession(block);
      if (!named) {
        broadcast(block);
      }
    }
    loop.tickBy(loop.now() < due ? due : Timings.NEVER);
  }

  /** A block that readers look for on the DHT is not with their peers, so it waits for none. */
  private boolean isBeyondPeers(WantedBlock block) {
    return block.search.reach.compareTo(Reach.CONNECTED_PEERS) > 0
        || (block.search.reach == Reach.CONNECTED_PEERS
            && (!block.order().isNamed()
                || block.asks.haveAllReplied()
                || loop.now() - block.search.broadcastAt >= peers.replyWait()));
  }

  private boolean isOver(WantedBlock block) {
    return block.search.reach == Reach.OWN_PROVIDERS
        && block.state() instanceof BlockState.Searching
        && !providers.isUnderWay();
  }

  /** Most peers provide only roots, so the root is looked up first, and then each block itself. */
  private void walk(List<WantedBlock> missing) {
    if (missing.isEmpty() || !providers.hasRoomToWalk()) {
      return;
    }
    boolean forRoot =
        loop.now() >= nextWalkForRoot
            || missing.stream().anyMatch(block -> block.search.reach == Reach.CONNECTED_PEERS);
    Multihash key = forRoot ? root : missing.get(0).order().key();
    nextWalkForRoot = forRoot ? loop.now() + Timings.WALK_AGAIN : nextWalkForRoot;
    for (WantedBlock block : missing) {
      // Where one block has no provider of its own, the others that nobody waits for have none.
      boolean searched = block.order().key().equals(key) || (!forRoot && !block.order().isUrgent());
      block.search.reach = searched ? Reach.OWN_PROVIDERS : Reach.ROOT_PROVIDERS;
    }
    providers.start(key, askers.of(key));
  }

  private void askSession(WantedBlock block) {
    block.search.reach = Reach.SESSION;
    session.peers().forEach(peer -> askMember(block, peer));
  }

  /** Caches and proven sources go first, and each round reaches peers that the last did not. */
  private void broadcast(WantedBlock block) {
    Progress progress = block.search;
    progress.reach = progress.reach == Reach.SESSION ? Reach.CONNECTED_PEERS : progress.reach;
    progress.broadcastAt = loop.now();
    connectedPeers()
        .sorted(Comparator.comparing(peer -> !peer.isCache() && !peer.hasServed()))
        .limit(PEERS_PER_BROADCAST * (1 + block.age() / Timings.BROADCAST_AGAIN))
        .filter(peer -> !block.asks.isHolder(peer))
        .forEach(peer -> ask(block, peer));
  }

  private Stream<Peer> connectedPeers() {
    return host.connectedPeers().stream().map(peers::of);
  }

  private static void ask(WantedBlock block, Peer peer) {
    block.asks.wantHave(peer, block.order().cid(), Timings.REPEAT_WANT_HAVE);
  }
}
