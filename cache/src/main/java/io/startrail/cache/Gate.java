package io.startrail.cache;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.fetch.Expectations;
import io.startrail.cache.fetch.Marks;
import io.startrail.cache.port.Tap;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.settings.Mode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The code that runs on the host's network threads. It sorts a message into the cache's share and
 * the host's. If the cache's share cannot be handed over, the host gets the message whole.
 */
final class Gate implements Tap {
  private final Context context;
  private final Engine engine;
  private final Expectations expectations;
  private final Allowance allowance;
  private volatile boolean closed;

  Gate(Context context, Engine engine, long seed) {
    this.context = context;
    this.engine = engine;
    this.expectations = engine.expectations();
    this.allowance = new Allowance(seed);
  }

  void close() {
    closed = true;
  }

  @Override
  public boolean listening() {
    return !closed && context.mode() != Mode.OFF;
  }

  @Override
  public void onGetProviders(PeerId peer, byte[] key) {
    if (!listening()) {
      return;
    }
    Multihash multihash = multihashOrNull(key);
    if (multihash == null) {
      context.stats.count(Event.IGNORED_MALFORMED);
    } else {
      handOver(peer, 1, 0, false, () -> engine.onGetProviders(peer, multihash));
    }
  }

  @Override
  public boolean provides(byte[] key) {
    Multihash multihash = isCaching() ? multihashOrNull(key) : null;
    return multihash != null && engine.holds(multihash);
  }

  @Override
  public Message onBitswap(PeerId peer, Message message) {
    if (!listening()) {
      return message;
    }
    Set<Want> withheld = new HashSet<>();
    List<Want> hostWants = new ArrayList<>();
    boolean caching = isCaching();
    for (Want want : message.wants()) {
      if (caching && isOursToAnswer(want)) {
        withheld.add(want);
      } else {
        hostWants.add(want);
      }
    }

    List<Presence> ourPresences = new ArrayList<>();
    List<Presence> hostPresences = new ArrayList<>();
    for (Presence presence : message.presences()) {
      boolean ours = expectations.isAskedFor(presence.cid().multihash());
      if (ours) {
        ourPresences.add(presence);
      }
      if (!ours || context.host.wants(presence.cid())) {
        hostPresences.add(presence);
      }
    }

    List<Overheard.Verified> ourBlocks = new ArrayList<>();
    List<Block> hostBlocks = new ArrayList<>();
    int strayBlocks = 0;
    for (Block block : message.blocks()) {
      // Only its hash tells whose a block is. The host would hash it on this thread too.
      boolean fromSender = expectations.isSender(peer);
      Cid cid = fromSender || block.data().length <= Block.INLINE_BYTES ? block.identify() : null;
      boolean ours = cid != null && expectations.isAskedFor(cid.multihash());
      boolean hosts = cid != null && context.host.wants(cid);
      if (cid != null && ours) {
        ourBlocks.add(new Overheard.Verified(cid, block.data()));
      }
      if (!ours || hosts) {
        hostBlocks.add(block);
      }
      // Many peers answer one want-have with a small block, so those come late all the time.
      boolean large = block.data().length > Block.INLINE_BYTES;
      strayBlocks += fromSender && large && !ours && !hosts ? 1 : 0;
    }

    Overheard heard =
        new Overheard(
            peer, message.full(), message.wants(), withheld, ourPresences, ourBlocks, strayBlocks);
    boolean urgent = !withheld.isEmpty() || !ourPresences.isEmpty() || !ourBlocks.isEmpty();
    if (heard.items() == 0
        || !handOver(peer, heard.items(), heard.blockBytes(), urgent, () -> engine.onBitswap(heard))
        || !urgent) {
      return message;
    }
    return new Message(hostWants, message.full(), hostBlocks, hostPresences, message.opaque());
  }

  @Override
  public CompletableFuture<@Nullable Block> read(Cid cid) {
    CompletableFuture<@Nullable Block> result = new CompletableFuture<>();
    if (!isCaching() || !context.loop.offer(() -> engine.read(cid, result), true)) {
      result.complete(null);
    }
    return result;
  }

  @Override
  public void onUnreadable() {
    context.stats.count(Event.DROPPED_UNREADABLE);
  }

  @Override
  public void onDisconnect(PeerId peer) {
    if (!closed && !context.loop.offer(() -> engine.onDisconnect(peer), false)) {
      context.stats.count(Event.DROPPED_EVENT);
    }
  }

  @Override
  public boolean isReader(PeerId peer) {
    return isCaching() && engine.isReader(peer);
  }

  private boolean isOursToAnswer(Want want) {
    return !want.cancel()
        && (engine.holds(want.key())
            || (expectations.isComing(want.key()) && !Marks.isFromCache(want)));
  }

  private boolean isCaching() {
    return !closed && context.mode() == Mode.CACHE;
  }

  private boolean handOver(PeerId peer, int items, long bytes, boolean urgent, Runnable event) {
    if (allowance.tryTake(peer, items, bytes)) {
      Runnable task =
          () -> {
            allowance.giveBack(peer, items, bytes);
            event.run();
          };
      if (context.loop.offer(task, urgent)) {
        return true;
      }
      allowance.giveBack(peer, items, bytes);
    }
    context.stats.add(Event.DROPPED_EVENT, items);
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
