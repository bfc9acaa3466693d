package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.admit.Order;
import io.startrail.cache.download.Session.Part;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Options;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The download of one file: its peers, and the blocks that are still missing. */
final class Download {
  private final Multihash root;
  private final Resources resources;
  private final Context context;
  private final Downloads downloads;
  private final Session session = new Session();
  private final ProviderSearch providers;
  private final Search search;
  private final Requests requests;
  private final Set<WantedBlock> open = new LinkedHashSet<>();
  private long progressAt;

  Download(Multihash root, Resources resources, Downloads downloads) {
    this.root = root;
    this.resources = resources;
    this.context = resources.context();
    this.downloads = downloads;
    providers =
        new ProviderSearch(
            context,
            resources.searches(),
            resources.redialler(),
            this::onProvider,
            downloads::wake);
    search = new Search(resources, root, session, providers);
    requests = new Requests(resources, session);
  }

  int openBlocks() {
    return open.size();
  }

  void open(WantedBlock block) {
    open.add(block);
    block.open();
    resources.admission().confirm(block.order(), refusal -> onConfirmed(block, refusal));
  }

  void join(PeerId id, Part part) {
    Peer peer = resources.peers().of(id);
    if (session.add(peer, part)) {
      context.debug(() -> id + " joins the download of " + root + " as a " + part);
      open.forEach(block -> search.askMember(block, peer));
    }
  }

  /** The block is null if it is no longer wanted: later holders of a root have the file too. */
  void onPresence(@Nullable WantedBlock block, PeerId id, Presence presence) {
    Peer peer = resources.peers().of(id);
    resources.redialler().heard(id, presence.have());
    if (block != null) {
      block.asks.heard(peer, presence);
      block.checkSource();
    }
    if (presence.have()) {
      join(id, Part.HOLDER);
    } else if (block != null) {
      session.onLack(peer);
      search.askMember(block, peer);
    }
  }

  void onBlock(@Nullable WantedBlock block, PeerId sender, Cid cid, byte[] data) {
    if (block != null && block.isSought()) {
      progressAt = context.now();
      requests.onBlock(block.order(), data.length);
      context.stats.fetchTook(block.age());
      block.store(resources.peers().of(sender), data);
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
                        sender));
        resources
            .store()
            .put(
                order.placement(),
                data,
                order.reason() == Order.Reason.PREFETCH,
                order.why(),
                done);
      }
    }
    onPresence(null, sender, new Presence(cid, true));
  }

  void onDisconnect(PeerId id) {
    session.removeIf((peer, part) -> peer.id().equals(id));
    for (WantedBlock block : open) {
      block.asks.forget(id);
      block.checkSource();
    }
  }

  /** Does whatever the state and the time now call for. */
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
    List<WantedBlock> missing = requests.send(sought);
    for (WantedBlock block : sought) {
      PeerId source =
          block.state() instanceof BlockState.Requested sent ? sent.source().id() : null;
      resources.expectations().expect(block.order().key(), source, context.now());
      if (!missing.contains(block) && context.get(Options.DELIVER_TO_WAITING)) {
        resources.expectations().promise(block.order().key());
      }
    }
    search.widen(missing).forEach(block -> fail(block, Event.FETCH_NOT_FOUND));
  }

  /** Nothing is missing for now. The peers are kept, as a reader may ask for more of the file. */
  void pause() {
    providers.stop();
  }

  void end(WantedBlock block, Event event) {
    end(block, new Outcome(block.order(), event, null, null));
  }

  private void end(WantedBlock block, Outcome outcome) {
    if (!(block.state() instanceof BlockState.Done)) {
      open.remove(block);
      block.end();
      downloads.onEnd(block, outcome);
    }
  }

  /** Starts afresh: a silent holder's word is not taken again, and a failed one may be back. */
  private void fail(WantedBlock block, Event why) {
    session.removeIf((peer, part) -> part == Part.HOLDER);
    open.forEach(other -> other.asks.cancelIf(other.asks::isRuledOut));
    end(block, why);
  }

  private void onConfirmed(WantedBlock block, @Nullable Event refusal) {
    if (refusal != null) {
      end(block, refusal);
    } else if (block.state() instanceof BlockState.Confirming) {
      if (session.presumedHolder() == null) {
        List<PeerId> askers = resources.askers().of(root);
        context.host.connectedPeers().stream()
            .filter(askers::contains)
            .forEach(asker -> join(asker, Part.READER));
      }
      resources
          .wants()
          .ofCaches(block.order().key())
          .forEach(want -> join(want.peer(), Part.FELLOW));
      block.searchFrom(context.now());
      search.begin(block);
      downloads.wake();
    }
  }

  /** Any block of the file restarts the timeout, and a search for another source may finish. */
  private boolean isOverdue(WantedBlock block) {
    return block.state() instanceof BlockState.Requested request
        && context.now() - Math.max(request.at(), progressAt)
            >= context.get(Options.FETCH_TIMEOUT).toNanos()
        && !providers.isUnderWay();
  }

  private void onProvider(PeerId id) {
    join(id, Part.HOLDER);
    open.forEach(block -> search.askMember(block, resources.peers().of(id)));
    downloads.wake();
  }
}
