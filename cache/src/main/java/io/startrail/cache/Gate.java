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
import io.startrail.cache.settings.Mode;
import io.startrail.cache.site.Sites;
import io.startrail.cache.wants.Marks;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The code that runs on the host's network threads. It sorts a message into the cache's share and
 * the host's. If the cache's share cannot be handed over, the host gets the message whole.
 */
final class Gate implements Tap {
  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final Stats stats;
  private final Engine engine;
  private final Expectations expectations;
  private final Allowance allowance;
  private volatile boolean closed;

  Gate(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      Engine engine,
      long seed) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.denylist = denylist;
    this.stats = stats;
    this.engine = engine;
    this.expectations = engine.expectations();
    this.allowance = new Allowance(settings, seed);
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
      handOver(peer, 1, 0, engine.holds(multihash), () -> engine.onGetProviders(peer, multihash));
    }
  }

  @Override
  public boolean provides(byte[] key) {
    Multihash multihash = caching() ? multihashOrNull(key) : null;
    return multihash != null && engine.holds(multihash);
  }

  @Override
  public List<Provider> otherProviders(byte[] key) {
    return caching() ? engine.sites().otherProviders(key) : List.of();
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
                heard.isAwaited() || !heard.overheard.isEmpty(),
                () -> engine.onBitswap(heard));
    return handedOver ? left : message;
  }

  @Override
  public CompletableFuture<@Nullable Block> read(Cid cid) {
    CompletableFuture<@Nullable Block> result = new CompletableFuture<>();
    if (!caching() || !loop.offer(() -> engine.read(cid, result), true)) {
      result.complete(null);
    }
    return result;
  }

  @Override
  public void onUnreadable() {
    stats.count(Event.DROPPED_UNREADABLE);
  }

  @Override
  public void onDisconnect(PeerId peer) {
    if (!closed && !loop.offer(() -> engine.onDisconnect(peer), false)) {
      stats.count(Event.DROPPED_EVENT);
    }
  }

  @Override
  public boolean isReader(PeerId peer) {
    return caching() && engine.isReader(peer);
  }

  private boolean isOursToAnswer(Want want) {
    return caching()
        && !want.cancel()
        && (engine.canServe(want.key())
            || Sites.isGossip(want)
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

  private boolean handOver(PeerId peer, int items, long bytes, boolean urgent, Runnable event) {
    if (allowance.tryTake(peer, items, bytes)) {
      Runnable task =
          () -> {
            allowance.giveBack(peer, items, bytes);
            event.run();
          };
      if (loop.offer(task, urgent)) {
        return true;
      }
      allowance.giveBack(peer, items, bytes);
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
