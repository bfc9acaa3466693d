package io.startrail.cache.download;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.port.Host;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds peers that have a download's blocks. Each block goes through the {@link Stage}s in order,
 * cheapest first, and moves on when the peers of a stage have said no or have had time to answer. A
 * block that nobody has after the last stage is not found.
 */
final class HolderSearch {
  private enum Stage {

    /** Peers that the order names, such as a site's origins. */
    NAMED_HOLDERS,

    /** Peers that have had other blocks of the file. */
    SESSION,
    CONNECTED_PEERS,

    /** Providers of the file's root, from the DHT and the delegated routers. */
    ROOT_PROVIDERS,

    /** Providers of the block itself. */
    OWN_PROVIDERS
  }

  /** How far the search for one block has gone. */
  static final class Progress {
    private Stage stage = Stage.NAMED_HOLDERS;
    private long broadcastAt;

    /** Whether peers that the order does not name may be asked yet. */
    boolean isOpenToSession() {
      return stage != Stage.NAMED_HOLDERS;
    }
  }

  private static final int PEERS_PER_BROADCAST = 64;

  private final Loop loop;
  private final Host host;
  private final Peers peers;
  private final Multihash root;
  private final Session session;
  private final ProviderSearch providers;
  private long nextWalkForRoot;

  HolderSearch(
      Loop loop,
      Host host,
      Peers peers,
      Multihash root,
      Session session,
      ProviderSearch providers) {
    this.loop = loop;
    this.host = host;
    this.peers = peers;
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
      // Named peers go before named gateways, which would always seem to answer first.
      List<Peer> present = connectedPeers().filter(peer -> named.contains(peer.id())).toList();
      (present.isEmpty() ? peers.originGatewaysAmong(named) : present)
          .forEach(peer -> ask(block, peer));
    }
    if (named.isEmpty() && session.all(Session.Role.HOLDER).findAny().isEmpty()) {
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
        block.sent.guessAgain(peer, block.order());
      }
    }
  }

  /** Moves blocks with no usable holder to their next stage. Returns those that nobody has. */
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
                block -> isOver(block) && loop.now() - block.sent.lastAskedAt() >= Timings.SILENCE)
            .toList();
    walk(beyond.stream().filter(block -> block.search.stage != Stage.OWN_PROVIDERS).toList());
    return notFound;
  }

  private void askFurtherPeers(WantedBlock block) {
    Progress progress = block.search;
    boolean named = progress.stage == Stage.NAMED_HOLDERS;
    long due = block.sent.lastAskedAt() + (named ? Timings.MOST_REPLY_WAIT : peers.replyWait());
    if (progress.stage.compareTo(Stage.CONNECTED_PEERS) >= 0) {
      // On a busy node new peers come all the time, and must not keep a search from ending.
      if (!isOver(block) && loop.now() - progress.broadcastAt >= Timings.BROADCAST_AGAIN) {
        broadcast(block);
      }
    } else if (block.sent.haveAllReplied() || loop.now() >= due) {
      askSession(block);
      if (!named) {
        broadcast(block);
      }
    }
    loop.tickBy(loop.now() < due ? due : Timings.NEVER);
  }

  /**
   * Whether it is time to ask the DHT. A block known only by its multihash was overheard there,
   * which suggests that no connected peer has it, so their answers are not awaited.
   */
  private boolean isBeyondPeers(WantedBlock block) {
    return block.search.stage.compareTo(Stage.CONNECTED_PEERS) > 0
        || (block.search.stage == Stage.CONNECTED_PEERS
            && (!block.order().isNamed()
                || block.sent.haveAllReplied()
                || loop.now() - block.search.broadcastAt >= peers.replyWait()));
  }

  private boolean isOver(WantedBlock block) {
    return block.search.stage == Stage.OWN_PROVIDERS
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
            || missing.stream().anyMatch(block -> block.search.stage == Stage.CONNECTED_PEERS);
    Multihash key = forRoot ? root : missing.get(0).order().key();
    nextWalkForRoot = forRoot ? loop.now() + Timings.WALK_AGAIN : nextWalkForRoot;
    for (WantedBlock block : missing) {
      // If one block has no provider record of its own, the file's other blocks hardly
      // have one. Only those that somebody waits for get their own lookup.
      boolean searched = block.order().key().equals(key) || (!forRoot && !block.order().isUrgent());
      block.search.stage = searched ? Stage.OWN_PROVIDERS : Stage.ROOT_PROVIDERS;
    }
    providers.start(
        key, missing.stream().anyMatch(block -> block.order().reason() == Order.Reason.SITE));
  }

  private void askSession(WantedBlock block) {
    block.search.stage = Stage.SESSION;
    session.peers().forEach(peer -> askMember(block, peer));
    peers.originGatewaysAmong(block.order().holders()).forEach(peer -> askMember(block, peer));
  }

  /**
   * Asks connected peers, starting with caches and peers that have served before. Each round asks
   * 64 more than the last.
   */
  private void broadcast(WantedBlock block) {
    Progress progress = block.search;
    progress.stage = progress.stage == Stage.SESSION ? Stage.CONNECTED_PEERS : progress.stage;
    progress.broadcastAt = loop.now();
    connectedPeers()
        .sorted(Comparator.comparing(peer -> !peer.isCache() && !peer.hasServed()))
        .limit(PEERS_PER_BROADCAST * (1 + block.age() / Timings.BROADCAST_AGAIN))
        .filter(peer -> !block.sent.isHolder(peer))
        .forEach(peer -> ask(block, peer));
  }

  private Stream<Peer> connectedPeers() {
    return host.connectedPeers().stream().map(peers::of);
  }

  private static void ask(WantedBlock block, Peer peer) {
    block.sent.wantHave(peer, block.order().cid(), Timings.REPEAT_WANT_HAVE);
  }
}
