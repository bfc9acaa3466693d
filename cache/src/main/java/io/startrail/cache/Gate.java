package io.startrail.cache;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.download.Expectations;
import io.startrail.cache.port.Host;
import io.startrail.cache.port.Provider;
import io.startrail.cache.port.Tap;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.serve.BitswapServer;
import io.startrail.cache.serve.Blocks;
import io.startrail.cache.settings.Mode;
import io.startrail.cache.site.Sites;
import io.startrail.cache.site.share.Gossip;
import io.startrail.cache.store.Store;
import io.startrail.cache.wants.Marks;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The part of the cache that runs on the host's network threads. It sorts a message into the
 * cache's share and the host's, and queues the cache's share for the loop. If that queue is full,
 * the host gets the message whole.
 */
final class Gate implements Tap {
  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final Stats stats;
  private final Store store;
  private final Blocks blocks;
  private final BitswapServer server;
  private final Sites sites;
  private final Expectations expectations;
  private final Engine engine;
  private final MessageRouter router;
  private final InboxQuota quota;
  private volatile boolean closed;

  Gate(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      Store store,
      Blocks blocks,
      BitswapServer server,
      Sites sites,
      Expectations expectations,
      Engine engine,
      MessageRouter router,
      long seed) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.denylist = denylist;
    this.stats = stats;
    this.store = store;
    this.blocks = blocks;
    this.server = server;
    this.sites = sites;
    this.expectations = expectations;
    this.engine = engine;
    this.router = router;
    quota = new InboxQuota(settings, seed);
  }

  void close() {
    closed = true;
  }

  @Override
  public boolean listening() {
    return !closed && settings.mode() != Mode.OFF;
  }

  @Override
  public void onGetProviders(PeerId peer, byte[] key) {
    if (!listening()) {
      return;
    }
    Multihash multihash = multihashOrNull(key);
    if (multihash == null) {
      stats.count(Event.IGNORED_MALFORMED);
    } else {
      handOver(peer, 1, 0, store.find(multihash) != null, () -> engine.onLookup(peer, multihash));
    }
  }

  @Override
  public boolean provides(byte[] key) {
    Multihash multihash = caching() ? multihashOrNull(key) : null;
    return multihash != null && store.serves(multihash);
  }

  @Override
  public List<Provider> otherProviders(byte[] key) {
    return caching() ? sites.otherProviders(key) : List.of();
  }

  @Override
  public Message onBitswap(PeerId peer, Message message) {
    if (!listening()) {
      return message;
    }
    MessageSplit heard = new MessageSplit(peer, message);
    Message left = heard.take(message, this::isOursToAnswer, expectations, host);
    boolean handedOver =
        heard.items() > 0
            && handOver(
                peer,
                heard.items(),
                heard.blockBytes,
                heard.isAwaited(),
                () -> router.onBitswap(heard));
    return handedOver ? left : message;
  }

  @Override
  public CompletableFuture<@Nullable Block> read(Cid cid) {
    return caching()
        ? loop.<@Nullable Block>ask(result -> readOnLoop(cid, result))
            .exceptionally(unanswered -> null)
        : CompletableFuture.completedFuture(null);
  }

  @Override
  public void onUnreadable() {
    stats.count(Event.DROPPED_UNREADABLE);
  }

  @Override
  public void onDisconnect(PeerId peer) {
    if (!closed && !loop.offer(() -> router.onDisconnect(peer), false)) {
      stats.count(Event.DROPPED_EVENT);
    }
  }

  @Override
  public boolean isReader(PeerId peer) {
    return caching() && server.isReader(peer);
  }

  private boolean isOursToAnswer(Want want) {
    return caching()
        && !want.cancel()
        && (blocks.has(want.key())
            || Gossip.isGossip(want)
            || (expectations.isComing(want.key()) && !Marks.isFromCache(want)));
  }

  @Override
  public boolean denies(Cid cid) {
    return denylist.denies(cid);
  }

  @Override
  public boolean caching() {
    return !closed && settings.mode() == Mode.CACHE;
  }

  private void readOnLoop(Cid cid, CompletableFuture<@Nullable Block> result) {
    if (denylist.denies(cid) || store.isBusyReading()) {
      result.complete(null);
    } else {
      store.read(
          cid.multihash(), data -> result.complete(data == null ? null : Block.of(cid, data)));
    }
  }

  /** Queues an event for the loop. An urgent one is awaited by somebody, and wakes it at once. */
  private boolean handOver(PeerId peer, int items, long bytes, boolean urgent, Runnable event) {
    if (quota.tryTake(peer, items, bytes)) {
      Runnable task =
          () -> {
            quota.giveBack(peer, items, bytes);
            event.run();
          };
      if (loop.offer(task, urgent)) {
        return true;
      }
      quota.giveBack(peer, items, bytes);
    }
    stats.add(Event.DROPPED_EVENT, items);
    return false;
  }

  private static @Nullable Multihash multihashOrNull(byte[] key) {
    try {
      return Multihash.decode(key);
    } catch (MalformedException e) {
      return null;
    }
  }
}
