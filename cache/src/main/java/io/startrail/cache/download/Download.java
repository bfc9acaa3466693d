package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.Order;
import io.startrail.cache.download.Session.Role;
import io.startrail.cache.peers.Gateway;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.Peers;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.settings.Options;
import io.startrail.cache.store.Store;
import io.startrail.cache.text.Failures;
import io.startrail.cache.wants.OpenWants;
import io.startrail.cache.wants.RecentAskers;
import io.startrail.dag.WrongBytesException;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The download of one file: its peers, and the blocks that are still missing. */
final class Download implements GatewayFetches.Receiver {
  private final Multihash root;
  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final Stats stats;
  private final CacheLog log;
  private final Store store;
  private final Admission admission;
  private final Peers peers;
  private final OpenWants wants;
  private final RecentAskers askers;
  private final Expectations expectations;
  private final Downloads downloads;
  private final Session session;
  private final ProviderSearch providers;
  private final HolderSearch search;
  private final SourceSelection selection;
  private final Set<WantedBlock> open = new LinkedHashSet<>();
  private long progressAt;

  Download(
      Loop loop,
      Host host,
      LiveSettings settings,
      Stats stats,
      CacheLog log,
      Store store,
      Admission admission,
      Peers peers,
      OpenWants wants,
      RecentAskers askers,
      Expectations expectations,
      Downloads downloads,
      Multihash root,
      Session session,
      ProviderSearch providers,
      HolderSearch search,
      SourceSelection selection) {
    this.root = root;
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.stats = stats;
    this.log = log;
    this.store = store;
    this.admission = admission;
    this.peers = peers;
    this.wants = wants;
    this.askers = askers;
    this.expectations = expectations;
    this.downloads = downloads;
    this.session = session;
    this.providers = providers;
    this.search = search;
    this.selection = selection;
  }

  int openBlocks() {
    return open.size();
  }

  void open(WantedBlock block) {
    open.add(block);
    block.open();
    admission.confirm(block.order(), refusal -> onConfirmed(block, refusal));
  }

  void join(PeerId id, Role role) {
    Peer peer = peers.of(id);
    if (session.add(peer, role)) {
      log.debug(() -> id + " joins the download of " + root + " as a " + role);
      open.forEach(block -> search.askMember(block, peer));
    }
  }

  /**
   * A peer said HAVE or DONT_HAVE. The block is null if it is no longer wanted, but a late HAVE for
   * the root still shows that the peer has the file.
   */
  void onPresence(@Nullable WantedBlock block, PeerId id, Presence presence) {
    Peer peer = peers.of(id);
    if (block != null) {
      block.sent.heard(peer, presence);
      block.checkSource();
    }
    if (presence.have()) {
      join(id, Role.HOLDER);
    } else if (block != null) {
      session.onLack(peer);
      search.askMember(block, peer);
    }
  }

  void onBlock(@Nullable WantedBlock block, PeerId sender, Cid cid, byte[] data) {
    if (block != null && block.isSought()) {
      progressAt = loop.now();
      selection.onBlock(block.order(), data.length);
      stats.fetchTook(block.age());
      Peer source = peers.of(sender);
      block.store(source, data);
      Order order = block.order();
      // Every listener is asked, as each may have a budget to charge.
      if (block.listeners.stream().filter(listener -> listener.take(data.length)).count() == 0) {
        end(block, Event.FETCH_NO_ROOM);
      } else {
        Consumer<Event> done =
            event ->
                end(
                    block,
                    new Outcome(
                        block.order(),
                        event,
                        event == Event.FETCH_CANCELLED ? null : data,
                        source.gateway() == null ? sender : null,
                        null));
        store.put(
            order.placement(), data, order.reason() == Order.Reason.PREFETCH, order.why(), done);
      }
    }
    onPresence(null, sender, new Presence(cid, true));
  }

  @Override
  public void onGatewayBlock(Gateway from, Cid cid, byte[] data) {
    downloads.onBlock(peers.of(from.url()).id(), cid, data);
  }

  @Override
  public void onGatewayFailure(Gateway at, Cid cid, Throwable cause) {
    WantedBlock block = downloads.find(cid.multihash());
    if (block == null) {
      return;
    }
    Peer gateway = peers.of(at.url());
    if (GatewayFetches.isLack(cause)) {
      onPresence(block, gateway.id(), new Presence(cid, false));
    } else if (!GatewayFetches.asksForRest(cause)) {
      stats.add(Event.DROPPED_WRONG_BLOCK, cause instanceof WrongBytesException ? 1 : 0);
      gateway.strike();
      session.onLack(gateway);
      block.sent.fail(gateway, Failures.describe(cause));
      block.checkSource();
    }
    block.sent.noteFailure(gateway.id(), Failures.describe(cause));
    downloads.wake();
  }

  void onDisconnect(PeerId id) {
    session.removeIf((peer, role) -> peer.id().equals(id));
    for (WantedBlock block : open) {
      block.sent.onDisconnect(id);
      block.checkSource();
    }
  }

  /** Times out overdue blocks, sends the wants that are due, and searches for the other blocks. */
  void step() {
    open.stream()
        .filter(this::isOverdue)
        .toList()
        .forEach(block -> fail(block, Event.FETCH_TIMEOUT));
    List<WantedBlock> sought =
        open.stream()
            .filter(WantedBlock::isSought)
            .sorted(Comparator.comparing(block -> !block.order().isUrgent()))
            .toList();
    List<WantedBlock> missing = selection.send(sought);
    for (WantedBlock block : sought) {
      PeerId source =
          block.state() instanceof BlockState.Requested request ? request.source().id() : null;
      expectations.expect(block.order().key(), source, loop.now());
      if (!missing.contains(block) && settings.get(Options.DELIVER_TO_WAITING)) {
        expectations.promise(block.order().key());
      }
    }
    search.widen(missing).forEach(block -> fail(block, Event.FETCH_NOT_FOUND));
  }

  /** Nothing is missing for now. The peers are kept, as a reader may ask for more of the file. */
  void pause() {
    providers.stop();
  }

  void end(WantedBlock block, Event event) {
    end(block, new Outcome(block.order(), event, null, null, null));
  }

  private void end(WantedBlock block, Outcome outcome) {
    if (!(block.state() instanceof BlockState.Done)) {
      open.remove(block);
      block.end();
      downloads.onEnd(block, outcome);
    }
  }

  /**
   * Ends a block that failed, and forgets what the holders said. They evidently cannot be relied
   * on, and a peer that was ruled out may have the file's other blocks by now.
   */
  private void fail(WantedBlock block, Event why) {
    String whyMissing = block.order().isOverheard() ? null : explain(block);
    session.removeIf((peer, role) -> role == Role.HOLDER);
    open.forEach(other -> other.sent.cancelIf(other.sent::isRuledOut));
    end(block, new Outcome(block.order(), why, null, null, whyMissing));
  }

  private String explain(WantedBlock block) {
    List<Peer> expectedToHaveIt =
        Stream.concat(
                block.order().holders().stream().filter(block.sent::wasAsked).map(peers::of),
                session.all(Role.HOLDER))
            .toList();
    return providers.notes().explain(expectedToHaveIt, block.sent::conductOf);
  }

  private void onConfirmed(WantedBlock block, @Nullable Event refusal) {
    if (refusal != null) {
      end(block, refusal);
    } else if (block.state() instanceof BlockState.Confirming) {
      if (session.presumedHolder() == null) {
        List<PeerId> earlier = askers.of(root);
        host.connectedPeers().stream()
            .filter(earlier::contains)
            .forEach(asker -> join(asker, Role.READER));
      }
      wants.ofCaches(block.order().key()).forEach(want -> join(want.peer(), Role.OTHER_CACHE));
      block.searchFrom(loop.now());
      search.begin(block);
      downloads.wake();
    }
  }

  /**
   * Whether a requested block has timed out. The timeout restarts whenever any block of the file
   * arrives, and does not strike while a search for other providers is running.
   */
  private boolean isOverdue(WantedBlock block) {
    return block.state() instanceof BlockState.Requested request
        && loop.now() - Math.max(request.at(), progressAt)
            >= settings.get(Options.FETCH_TIMEOUT).toNanos()
        && !providers.isUnderWay();
  }

  void onProvider(PeerId id) {
    join(id, Role.HOLDER);
    open.forEach(block -> search.askMember(block, peers.of(id)));
    downloads.wake();
  }
}
