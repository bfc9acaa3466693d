package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.ProviderSearch;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All downloads of a cache: takes orders, bounds what is open, and routes what peers say. */
public final class Downloads {
  /** Most searches find nobody and move no bytes, so many more may be open than download. */
  private static final int SEARCHES_PER_SLOT = 8;

  /** Blocks open beyond the first of each download. */
  private static final int FURTHER_BLOCKS = 256;

  private static final int LEAST_PER_DOWNLOAD = 4;
  private static final int MOST_PER_DOWNLOAD = 64;
  private static final int WANTED_BLOCKS = 4096;
  private static final int IDLE_DOWNLOADS = 64;

  private final Resources resources;
  private final Context context;
  private final Consumer<Outcome> onOutcome;
  private final Consumer<Multihash> onBrokenPromise;
  private final Slots slots;
  private final ProviderSearch.Capacity searches = new ProviderSearch.Capacity();
  private final Map<Multihash, Download> byRoot = new LinkedHashMap<>();
  private final Map<Multihash, WantedBlock> blocks = new HashMap<>();
  private boolean news;

  /**
   * The callbacks run on the loop.
   *
   * @param onOutcome hears of every block, before whoever ordered it
   * @param onBrokenPromise hears of a block that askers were left to wait for in vain
   */
  public Downloads(
      Resources resources, Consumer<Outcome> onOutcome, Consumer<Multihash> onBrokenPromise) {
    this.resources = resources;
    this.context = resources.context();
    this.onOutcome = onOutcome;
    this.onBrokenPromise = onBrokenPromise;
    this.slots = new Slots(context);
  }

  /** Returns why the order is refused, or null if the listener will hear how it ends. */
  public @Nullable Event order(Order order, Outcome.Listener listener) {
    WantedBlock block = blocks.get(order.key());
    if (block == null) {
      Event refusal = makeRoomFor(order) ? resources.admission().admit(order) : Event.DROPPED_FETCH;
      if (refusal != null) {
        context.stats.add(Event.DROPPED_FETCH, refusal == Event.DROPPED_FETCH ? 1 : 0);
        return refusal;
      }
      Download download =
          byRoot.computeIfAbsent(
              order.root(),
              root ->
                  new Download(root, resources, slots, searches, this::onEnd, () -> news = true));
      block = new WantedBlock(download, order, resources, slots);
      blocks.put(order.key(), block);
      download.add(block);
    }
    block.merge(order);
    block.listeners.add(listener);
    news = true;
    return null;
  }

  /** The order under which a block is being fetched, if it is. */
  public @Nullable Order orderOf(Multihash key) {
    WantedBlock block = blocks.get(key);
    return block == null ? null : block.order();
  }

  /** Whether this is the root of a file of which some block is being fetched. */
  public boolean isFetchingBelow(Multihash root) {
    Download download = byRoot.get(root);
    return download != null && !download.isIdle();
  }

  /** Ends the blocks that only this listener ordered. It hears no more of any. */
  public void withdraw(Outcome.Listener listener, Multihash key) {
    WantedBlock block = blocks.get(key);
    if (block != null && block.listeners.remove(listener) && block.listeners.isEmpty()) {
      cancel(block);
    }
  }

  public void cancelIf(Predicate<Order> forbidden) {
    blocks.values().stream()
        .filter(block -> forbidden.test(block.order()))
        .toList()
        .forEach(this::cancel);
  }

  /** A peer wants a block, whether the cache holds it or not. */
  public void onWant(PeerId peer, Multihash key, boolean fromCache) {
    Download download = downloadOf(key);
    if (download != null) {
      if (fromCache) {
        download.onFellow(peer);
      } else {
        download.onReader(peer);
      }
      news = true;
    }
  }

  public void onCancel(Multihash key) {
    news |= blocks.containsKey(key);
  }

  public void onPresence(PeerId peer, Presence presence) {
    Multihash key = presence.cid().multihash();
    Download download = downloadOf(key);
    if (download != null) {
      download.onPresence(blocks.get(key), peer, presence);
      news = true;
    }
  }

  /** The CID was computed from the data, so the block is verified. */
  public void onBlock(PeerId peer, Cid cid, byte[] data) {
    context.stats.add(Event.FETCHED_BYTES, data.length);
    Download download = downloadOf(cid.multihash());
    if (download != null) {
      download.onBlock(blocks.get(cid.multihash()), peer, cid, data);
      news = true;
    }
  }

  public void onDisconnect(PeerId peer) {
    byRoot.values().forEach(download -> download.onDisconnect(peer));
    news |= !blocks.isEmpty();
  }

  public void tick() {
    byRoot.values().forEach(Download::tick);
    long spare = byRoot.values().stream().filter(Download::isIdle).count() - IDLE_DOWNLOADS;
    for (Iterator<Download> oldestFirst = byRoot.values().iterator(); oldestFirst.hasNext(); ) {
      Download download = oldestFirst.next();
      if (download.isIdle() && (!download.isWorthKeeping() || spare > 0)) {
        oldestFirst.remove();
        spare--;
      }
    }
    resources.expectations().expire(context.now());
    news = true;
  }

  public void flush() {
    if (news) {
      news = false;
      byRoot.values().stream()
          .filter(each -> each.openBlocks() > 0)
          .toList()
          .forEach(Download::step);
      int open = openQueuedBlocks();
      context.stats.set(Gauge.ACTIVE_FETCHES, open);
      context.stats.set(Gauge.QUEUED_FETCHES, blocks.size() - open);
    }
    if (news || !blocks.isEmpty()) {
      context.loop.tickBy(context.now() + (news ? 0 : Timings.DOWNLOAD_TICK));
    }
  }

  /** Every running download has a few blocks open, so that no file can hold up the others. */
  private int openQueuedBlocks() {
    int running = (int) byRoot.values().stream().filter(each -> each.openBlocks() > 0).count();
    int open = byRoot.values().stream().mapToInt(Download::openBlocks).sum();
    if (open == blocks.size() || !resources.store().isLoaded()) {
      return open;
    }
    int mostRunning = SEARCHES_PER_SLOT * context.get(Options.FETCH_CONCURRENCY);
    List<WantedBlock> heads =
        byRoot.values().stream()
            .flatMap(download -> Stream.ofNullable(download.next()))
            .sorted(Comparator.comparingInt(block -> -urgency(block.order())))
            .toList();
    for (WantedBlock head : heads) {
      Download download = head.download;
      // Searches for popular blocks can fill the table, so other work may exceed it.
      boolean isSearch = head.order().reason() == Order.Reason.POPULAR;
      if (download.openBlocks() == 0 && running >= mostRunning * (isSearch ? 1 : 2)) {
        continue;
      }
      running += download.openBlocks() == 0 ? 1 : 0;
      for (WantedBlock next = head; next != null; next = download.next()) {
        boolean hasRoom = open - running < FURTHER_BLOCKS;
        if (download.openBlocks() >= (hasRoom ? MOST_PER_DOWNLOAD : LEAST_PER_DOWNLOAD)) {
          break;
        }
        download.open(next);
        open++;
      }
    }
    return open;
  }

  /** When the table is full, the least urgent queued block gives way to a more urgent one. */
  private boolean makeRoomFor(Order order) {
    if (blocks.size() >= context.tableSize(WANTED_BLOCKS) + FURTHER_BLOCKS) {
      Optional<WantedBlock> least =
          blocks.values().stream()
              .filter(block -> block.state() instanceof BlockState.Queued)
              .min(Comparator.comparingInt(block -> urgency(block.order())))
              .filter(block -> urgency(block.order()) < urgency(order));
      least.ifPresent(block -> block.download.end(block, Event.DROPPED_FETCH, null));
      return least.isPresent();
    }
    return true;
  }

  private static int urgency(Order order) {
    return switch (order.reason()) {
      case PREFETCH -> 0;
      case POPULAR -> order.demand();
      case SITE, READER, GATEWAY -> Integer.MAX_VALUE;
    };
  }

  private @Nullable Download downloadOf(Multihash key) {
    WantedBlock block = blocks.get(key);
    return block == null ? byRoot.get(key) : block.download;
  }

  private void cancel(WantedBlock block) {
    if (!(block.state() instanceof BlockState.Storing)) {
      block.download.end(block, Event.FETCH_CANCELLED, null);
    }
  }

  private void onEnd(WantedBlock block, Outcome outcome) {
    Multihash key = outcome.order().key();
    blocks.remove(key);
    resources.admission().record(outcome.order(), outcome.event());
    if (resources.expectations().endPromise(key) && outcome.data() == null) {
      onBrokenPromise.accept(key);
    }
    news = true;
    onOutcome.accept(outcome);
    List.copyOf(block.listeners).forEach(listener -> listener.onOutcome(outcome));
  }
}
