package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The download of one file: its peers, and the blocks that are still missing. */
final class Download {
  private final Multihash root;
  private final Resources resources;
  private final Context context;
  private final BiConsumer<WantedBlock, Outcome> onEnd;
  private final Session session = new Session();
  private final ProviderSearch providers;
  private final Search search;
  private final Requests requests;

  /** Those that are queued, and those that are open, in the order in which they were wanted. */
  private final Set<WantedBlock> queued = new LinkedHashSet<>();

  private final Set<WantedBlock> open = new LinkedHashSet<>();
  private final Runnable onNews;
  private long progressAt;

  Download(
      Multihash root,
      Resources resources,
      Slots slots,
      ProviderSearch.Capacity capacity,
      BiConsumer<WantedBlock, Outcome> onEnd,
      Runnable onNews) {
    this.root = root;
    this.resources = resources;
    this.context = resources.context();
    this.onEnd = onEnd;
    this.onNews = onNews;
    providers =
        new ProviderSearch(context, capacity, resources.redialler(), this::onProvider, onNews);
    search = new Search(resources, root, session, providers);
    requests = new Requests(resources, session, search, slots);
    progressAt = context.now();
  }

  void add(WantedBlock block) {
    queued.add(block);
  }

  /** The queued block that is to be opened next: the first that is urgent, or else the first. */
  @Nullable WantedBlock next() {
    return queued.stream()
        .filter(block -> block.order().isUrgent())
        .findFirst()
        .or(() -> queued.stream().findFirst())
        .orElse(null);
  }

  int openBlocks() {
    return open.size();
  }

  boolean isIdle() {
    return open.isEmpty() && queued.isEmpty();
  }

  /** Whether its peers could still serve a reader who asks for more of the file. */
  boolean isWorthKeeping() {
    return session.hasHolders() && context.now() - progressAt < Timings.IDLE_DOWNLOAD;
  }

  void open(WantedBlock block) {
    queued.remove(block);
    open.add(block);
    block.askHost();
    resources.admission().askHost(block.order(), refusal -> onHostsAnswer(block, refusal));
  }

  void onReader(PeerId id) {
    join(id, session::addReader);
  }

  void onFellow(PeerId id) {
    join(id, session::addFellow);
  }

  /** The block is null if it is no longer wanted: later holders of a root have the file too. */
  void onPresence(@Nullable WantedBlock block, PeerId id, Presence presence) {
    resources.redialler().heard(id, presence.have());
    if (block != null) {
      block.onPresence(id, presence);
    }
    if (presence.have()) {
      join(id, session::addHolder);
    } else if (block != null) {
      search.onLack(block, id);
      if (block.order().isNamed()) {
        session.onLack(resources.peers().of(id));
      }
    }
  }

  void onBlock(@Nullable WantedBlock block, PeerId id, Cid cid, byte[] data) {
    if (block != null) {
      progressAt = context.now();
      requests.onBlock(data.length);
      block.onBlock(resources.peers().of(id), cid, data);
      if (block.areCopiesCounted()) {
        block.asks.forget(id);
      }
    }
    onPresence(null, id, new Presence(cid, true));
  }

  void onDisconnect(PeerId id) {
    session.remove(id);
    open.forEach(block -> block.onDisconnect(id));
  }

  /** Does whatever the state and the time now call for. */
  void step() {
    List<WantedBlock> sought = new ArrayList<>();
    List<WantedBlock> missing = new ArrayList<>();
    for (WantedBlock block : List.copyOf(open)) {
      if (isOverdue(block)) {
        end(block, Event.FETCH_TIMEOUT, null);
      } else if (!block.areCopiesCounted()) {
        countCopies(block, missing);
      }
      if (block.areCopiesCounted() && block.state() instanceof BlockState.Arrived arrived) {
        store(block, arrived.data());
      } else if (block.areCopiesCounted() && block.isSought()) {
        sought.add(block);
      }
    }
    sought.sort(Comparator.comparing(block -> !block.order().isUrgent()));
    missing.addAll(requests.send(sought));
    if (context.get(Options.DELIVER_TO_WAITING)) {
      sought.stream()
          .filter(block -> !missing.contains(block))
          .forEach(block -> resources.expectations().promise(block.order().key()));
    }
    search.widen(missing).forEach(block -> end(block, Event.FETCH_NOT_FOUND, null));
  }

  /** Renews what the hooks expect. */
  void tick() {
    for (WantedBlock block : open) {
      Peer source = block.source();
      resources
          .expectations()
          .expect(block.order().key(), source == null ? null : source.id(), context.now());
    }
    if (isIdle()) {
      providers.stop();
    }
  }

  void end(WantedBlock block, Event event, byte @Nullable [] data) {
    if (queued.remove(block) || open.remove(block)) {
      search.end(block);
      block.end();
      if (event == Event.FETCH_NOT_FOUND || event == Event.FETCH_TIMEOUT) {
        // The next attempt may learn more, and must not take a silent peer's word again.
        session.forgetHolders();
      }
      onEnd.accept(block, new Outcome(block.order(), event, data, block.sender()));
    }
  }

  private void onHostsAnswer(WantedBlock block, @Nullable Event hostsRefusal) {
    if (!(block.state() instanceof BlockState.AskingHost)) {
      return;
    }
    Admission admission = resources.admission();
    Event refusal =
        hostsRefusal != null || !admission.limitsCopiesOf(block.order())
            ? hostsRefusal
            : admission.countCopies(
                block.order(), List.of(), resources.redialler().nearbyRoundTrip());
    if (refusal != null) {
      end(block, refusal, null);
      return;
    }
    Multihash key = block.order().key();
    if (!session.hasHolders()) {
      List<PeerId> askers = resources.askers().of(root);
      context.host.connectedPeers().stream().filter(askers::contains).forEach(this::onReader);
    }
    resources.wants().ofCaches(key).forEach(want -> onFellow(want.peer()));
    resources.expectations().expect(key, null, context.now());
    block.searchFrom(context.now());
    if (block.order().reason() != Order.Reason.POPULAR) {
      block.markCopiesCounted();
    }
    search.begin(block);
    onNews.run();
  }

  /** The first holder is seldom the only one, so peers at about its distance get time to speak. */
  private void countCopies(WantedBlock block, List<WantedBlock> missing) {
    List<Peer> holders = block.asks.holders();
    if (holders.isEmpty() && !(block.state() instanceof BlockState.Arrived)) {
      if (block.isSought()) {
        missing.add(block);
      }
      return;
    }
    long left =
        holders.stream()
            .mapToLong(peer -> listeningAfter(peer) - block.asks.ageOfReply(peer))
            .min()
            .orElse(0);
    if (left > 0) {
      context.loop.tickBy(context.now() + left);
      return;
    }
    Event refusal =
        resources.admission().countCopies(block.order(), holders, Peer.nearby(block.asks.peers()));
    if (refusal == null) {
      block.markCopiesCounted();
    } else {
      end(block, refusal, null);
    }
  }

  private static long listeningAfter(Peer firstHolder) {
    return Math.min(firstHolder.roundTrip() / 4, Timings.LEAST_REPLY_WAIT) + Timings.REPLY_SLACK;
  }

  private void store(WantedBlock block, byte[] data) {
    Order order = block.order();
    context.stats.fetchTook(context.now() - block.openedAt());
    // Every listener is asked, as each may have a budget to charge.
    if (block.listeners.stream()
        .filter(listener -> listener.take(data.length))
        .toList()
        .isEmpty()) {
      end(block, Event.FETCH_NO_ROOM, null);
      return;
    }
    block.store(data.length);
    resources
        .store()
        .put(
            order.placement(),
            data,
            order.reason() == Order.Reason.PREFETCH,
            order.why(),
            event -> end(block, event, event == Event.FETCH_CANCELLED ? null : data));
  }

  /** Any block of the file restarts the timeout, and a search for another source may finish. */
  private boolean isOverdue(WantedBlock block) {
    return block.state() instanceof BlockState.Requested request
        && context.now() - Math.max(request.at(), progressAt)
            >= context.get(Options.FETCH_TIMEOUT).toNanos()
        && !providers.isUnderWay();
  }

  private void onProvider(PeerId id) {
    Peer provider = resources.peers().of(id);
    session.addHolder(provider);
    search.askForAll(provider, open);
    onNews.run();
  }

  private void join(PeerId id, Consumer<Peer> add) {
    Peer peer = resources.peers().of(id);
    boolean known = session.contains(peer);
    add.accept(peer);
    if (!known && session.contains(peer)) {
      context.debug(() -> id + " joins the download of " + root);
      search.askForAll(peer, open);
    }
  }
}
