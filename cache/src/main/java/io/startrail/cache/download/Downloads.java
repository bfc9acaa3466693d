package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.admit.Admission;
import io.startrail.cache.admit.Order;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Gauge;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.settings.Options;
import io.startrail.cache.store.Store;
import io.startrail.common.Lru;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entry to this package. It takes orders for blocks, limits how many are fetched at once, and
 * passes each peer's message to the download of the file that it concerns.
 */
public final class Downloads {
  /** Most searches find nobody and move no bytes, so many blocks may be open for each slot. */
  private static final int OPEN_PER_SLOT = 8;

  private static final int SPARE_PER_DOWNLOAD = 8;
  private static final int OPEN_PER_DOWNLOAD = 64;
  private static final int QUEUED_BLOCKS = 4096;
  private static final int PAUSED_DOWNLOADS = 64;

  private final Loop loop;
  private final LiveSettings settings;
  private final Stats stats;
  private final Store store;
  private final Admission admission;
  private final Expectations expectations;
  private final DownloadFactory factory;
  private final Consumer<Outcome> onOutcome;
  private final Map<Multihash, Download> running = new LinkedHashMap<>();
  private final Map<Multihash, Download> paused = new Lru<>(PAUSED_DOWNLOADS);
  private final Map<Multihash, WantedBlock> blocks = new HashMap<>();
  private final List<WantedBlock> queue = new ArrayList<>();
  private boolean changed;

  /** The callback is told how each block's fetch ended, before those who ordered the block. */
  public Downloads(
      Loop loop,
      LiveSettings settings,
      Stats stats,
      Store store,
      Admission admission,
      Expectations expectations,
      DownloadFactory factory,
      Consumer<Outcome> onOutcome) {
    this.loop = loop;
    this.settings = settings;
    this.stats = stats;
    this.store = store;
    this.admission = admission;
    this.expectations = expectations;
    this.factory = factory;
    this.onOutcome = onOutcome;
  }

  /** Returns why the order is refused, or null if the listener will hear how it ends. */
  public @Nullable Event order(Order order, Outcome.Listener listener) {
    WantedBlock block = blocks.get(order.key());
    if (block == null) {
      Event refusal = admission.admit(order);
      if (refusal != null) {
        return refusal;
      }
      Download resumed = paused.remove(order.root());
      Download download =
          running.computeIfAbsent(
              order.root(), root -> resumed != null ? resumed : factory.newDownload(root, this));
      block = factory.newBlock(download, order);
      blocks.put(order.key(), block);
      queue.add(block);
    }
    block.merge(order);
    block.listeners.add(listener);
    wake();
    return null;
  }

  /** Whether this block, or one of the file whose root it is, is queued or being fetched. */
  public boolean isFetching(Multihash key) {
    return blocks.containsKey(key) || running.containsKey(key);
  }

  /** The listener hears no more of this block, which ends if nobody else has ordered it. */
  public void withdraw(Outcome.Listener listener, Multihash key) {
    WantedBlock block = blocks.get(key);
    if (block != null && block.listeners.remove(listener) && block.listeners.isEmpty()) {
      cancel(block);
    }
  }

  public void cancelIf(Predicate<Order> forbidden) {
    List.copyOf(blocks.values()).stream()
        .filter(block -> forbidden.test(block.order()))
        .forEach(this::cancel);
  }

  /** A peer wants a block. If its file is being downloaded, the peer joins that session. */
  public void onWant(PeerId peer, Multihash key, boolean fromCache) {
    route(
        key,
        download ->
            download.join(peer, fromCache ? Session.Role.OTHER_CACHE : Session.Role.READER));
  }

  public void onPresence(PeerId peer, Presence presence) {
    Multihash key = presence.cid().multihash();
    route(key, download -> download.onPresence(blocks.get(key), peer, presence));
  }

  /** The CID was computed from the data, so the block is verified. */
  public void onBlock(PeerId peer, Cid cid, byte[] data) {
    stats.add(Event.FETCHED_BYTES, data.length);
    route(
        cid.multihash(),
        download -> download.onBlock(blocks.get(cid.multihash()), peer, cid, data));
  }

  public void onDisconnect(PeerId peer) {
    Stream.of(running, paused)
        .forEach(all -> all.values().forEach(each -> each.onDisconnect(peer)));
  }

  /** Pauses the downloads that have no block left to fetch. */
  public void tick() {
    Set<Download> busy = new HashSet<>();
    blocks.values().forEach(block -> busy.add(block.download));
    Map.copyOf(running)
        .forEach(
            (root, download) -> {
              if (!busy.contains(download)) {
                download.pause();
                paused.put(root, running.remove(root));
              }
            });
    expectations.expire(loop.now());
    wake();
  }

  public void flush() {
    if (changed) {
      changed = false;
      loop.forEach(
          running.values().stream().filter(each -> each.openBlocks() > 0).toList(), Download::step);
      openQueuedBlocks();
      stats.set(Gauge.ACTIVE_FETCHES, blocks.size() - queue.size());
      stats.set(Gauge.QUEUED_FETCHES, queue.size());
    }
    factory.gateways().flush();
    if (changed || !running.isEmpty()) {
      loop.tickBy(loop.now() + (changed ? 0 : Timings.DOWNLOAD_TICK));
    }
  }

  void onProvider(Multihash root, PeerId provider) {
    Download download = running.getOrDefault(root, paused.get(root));
    if (download != null) {
      download.onProvider(provider);
    }
  }

  /** Null unless the block is being fetched. */
  @Nullable WantedBlock find(Multihash key) {
    return blocks.get(key);
  }

  /** Has the next {@link #flush} look at every download again. */
  void wake() {
    changed = true;
  }

  void onEnd(WantedBlock block, Outcome outcome) {
    blocks.remove(outcome.order().key());
    queue.remove(block);
    admission.record(outcome.order(), outcome.event());
    wake();
    loop.runEach(() -> onOutcome.accept(outcome));
    loop.forEach(List.copyOf(block.listeners), listener -> listener.onOutcome(outcome));
  }

  /**
   * Starts queued blocks, by their reason and then their demand. An overfull queue drops its last.
   */
  private void openQueuedBlocks() {
    queue.sort(
        Comparator.comparing(
                WantedBlock::order,
                Comparator.comparing(Order::reason).thenComparing(Order::demand))
            .reversed());
    int most = OPEN_PER_SLOT * settings.get(Options.FETCH_CONCURRENCY) + OPEN_PER_DOWNLOAD;
    for (Iterator<WantedBlock> next = queue.iterator(); next.hasNext() && store.isLoaded(); ) {
      WantedBlock block = next.next();
      int open = blocks.size() - queue.size();
      // Searches for popular blocks that nobody has can use up the limit. A file that is
      // under way must not wait for those, so a few of its blocks may exceed it.
      int spare =
          block.order().placement().parent() == null && block.order().isOverheard()
              ? 0
              : SPARE_PER_DOWNLOAD;
      if (open < 2 * most
          && block.download.openBlocks() < (open < most ? OPEN_PER_DOWNLOAD : spare)) {
        next.remove();
        block.download.open(block);
      }
    }
    while (queue.size() > settings.tableSize(QUEUED_BLOCKS)) {
      WantedBlock least = queue.get(queue.size() - 1);
      least.download.end(least, Event.DROPPED_FETCH);
    }
  }

  private void route(Multihash key, Consumer<Download> event) {
    WantedBlock block = blocks.get(key);
    Download download = block != null ? block.download : running.getOrDefault(key, paused.get(key));
    if (download != null) {
      event.accept(download);
      wake();
    }
  }

  private void cancel(WantedBlock block) {
    if (!(block.state() instanceof BlockState.Storing)) {
      block.download.end(block, Event.FETCH_CANCELLED);
    }
  }
}
