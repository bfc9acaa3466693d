package io.startrail.cache.serve;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.memory.Share;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Budget;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.settings.Options;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends blocks to peers in turn. A queue holds only wants: bytes are read when the peer's earlier
 * sends have left, so a slow reader pins two messages at most. If such readers together use up the
 * memory for sends while others wait, the one furthest behind is dropped and sits out a while.
 */
final class Outbox {
  private static final long SENDING_BYTES = 32 << 20;

  private static final int WANTS_PER_PEER = 1024;
  private static final int WANTS = 65_536;
  private static final int SENDS_PER_PEER = 2;
  private static final int BATCH_BYTES = 512 << 10;
  private static final int BATCH_BLOCKS = 64;
  private static final int BATCH_OVERHEAD = 4096;
  private static final long SEND_TIMEOUT = TimeUnit.SECONDS.toNanos(120);
  private static final long LEAST_PATIENCE = TimeUnit.SECONDS.toNanos(2);
  private static final long MOST_PATIENCE = TimeUnit.SECONDS.toNanos(30);
  private static final long SIT_OUT = TimeUnit.SECONDS.toNanos(30);
  private static final long RETRY = TimeUnit.MILLISECONDS.toNanos(20);

  private static final class Reader {
    final PeerId peer;
    final Map<Cid, Want> wants = new LinkedHashMap<>();
    int sends;

    Reader(PeerId peer) {
      this.peer = peer;
    }
  }

  private static final class Batch {
    final Reader reader;
    final long startedAt;
    final List<Block> blocks = new ArrayList<>();
    final List<Multihash> keys = new ArrayList<>();
    long bytes = BATCH_OVERHEAD;
    int unread;
    @Nullable Runnable abort;

    Batch(Reader reader, long startedAt) {
      this.reader = reader;
      this.startedAt = startedAt;
    }
  }

  private final Context context;
  private final Blocks blocks;
  private final Server.Listener onServed;
  private final BiConsumer<PeerId, Want> onLost;
  private final Budget budget = new Budget(TimeUnit.SECONDS.toNanos(1));
  private final Map<PeerId, Reader> readers = new HashMap<>();
  private final Set<Reader> turns = new LinkedHashSet<>();
  private final Set<Batch> batches = new LinkedHashSet<>();
  private final ExpiringSet<PeerId> sittingOut = new ExpiringSet<>(4096, SIT_OUT);
  private int wants;
  private long sendingBytes;
  private long usualSendTime;

  /** The callback hears of each queued want whose block turns out to be gone. */
  Outbox(
      Context context, Blocks blocks, Server.Listener onServed, BiConsumer<PeerId, Want> onLost) {
    this.context = context;
    this.blocks = blocks;
    this.onServed = onServed;
    this.onLost = onLost;
  }

  /** Returns false if the want is refused. */
  boolean add(PeerId peer, Want want) {
    sittingOut.expire(context.now());
    Reader reader = readers.computeIfAbsent(peer, Reader::new);
    boolean room =
        reader.wants.size() < WANTS_PER_PEER
            && wants < context.tableSize(WANTS)
            && !sittingOut.contains(peer);
    if (room && reader.wants.put(want.cid(), want) == null) {
      wants++;
    }
    settle(reader);
    return room;
  }

  void cancel(PeerId peer, Cid cid) {
    Reader reader = readers.get(peer);
    if (reader != null && reader.wants.remove(cid) != null) {
      wants--;
      settle(reader);
    }
  }

  void forget(PeerId peer) {
    Reader reader = readers.get(peer);
    if (reader != null) {
      wants -= reader.wants.size();
      reader.wants.clear();
      settle(reader);
    }
  }

  void clear() {
    List.copyOf(readers.keySet()).forEach(this::forget);
  }

  void flush() {
    while (!turns.isEmpty()) {
      Reader reader = turns.iterator().next();
      int first = blocks.sizeOf(reader.wants.keySet().iterator().next().multihash());
      long needed = sendingBytes + Math.max(first, batchBytes()) + BATCH_OVERHEAD;
      boolean memoryFull = sendingBytes > 0 && needed > memory();
      if (memoryFull
          || blocks.isBusyReading()
          || !budget.allows(context.get(Options.SERVE_RATE), context.now())) {
        if (memoryFull) {
          dropSlowest();
        }
        context.loop.tickBy(context.now() + RETRY);
        return;
      }
      turns.remove(reader);
      load(reader);
      settle(reader);
    }
  }

  private void load(Reader reader) {
    Batch batch = new Batch(reader, context.now());
    List<Want> taken = new ArrayList<>();
    long limit = BATCH_OVERHEAD + batchBytes();
    Iterator<Want> queue = reader.wants.values().iterator();
    while (queue.hasNext() && taken.size() < BATCH_BLOCKS) {
      Want want = queue.next();
      int size = Math.min(blocks.sizeOf(want.key()), Block.MAX_BYTES);
      if (!taken.isEmpty() && batch.bytes + size > limit) {
        break;
      }
      queue.remove();
      taken.add(want);
      batch.bytes += size;
    }
    wants -= taken.size();
    reader.sends++;
    sendingBytes += batch.bytes;
    budget.spend(batch.bytes - BATCH_OVERHEAD);
    batches.add(batch);
    batch.unread = taken.size();
    taken.forEach(want -> blocks.read(want.key(), data -> loaded(batch, want, data)));
  }

  private long memory() {
    return Math.min(SENDING_BYTES, context.memory().bytes(Share.SENDING));
  }

  private long batchBytes() {
    long rate = context.get(Options.SERVE_RATE);
    return Math.min(Math.min(BATCH_BYTES, memory() / 8), rate == 0 ? Long.MAX_VALUE : rate);
  }

  private void loaded(Batch batch, Want want, byte @Nullable [] data) {
    if (data == null || context.denies(want.cid())) {
      onLost.accept(batch.reader.peer, want);
    } else {
      batch.blocks.add(Block.of(want.cid(), data));
      batch.keys.add(want.key());
    }
    if (--batch.unread > 0) {
      return;
    }
    if (batch.blocks.isEmpty()) {
      release(batch);
      return;
    }
    batch.abort =
        context.loop.call(
            () -> context.host.send(batch.reader.peer, Message.ofBlocks(batch.blocks)),
            SEND_TIMEOUT,
            (unused, failure) -> sent(batch, failure == null));
  }

  private void sent(Batch batch, boolean delivered) {
    release(batch);
    if (!delivered) {
      forget(batch.reader.peer);
      return;
    }
    usualSendTime += (context.now() - batch.startedAt - usualSendTime) / 8;
    context.stats.add(Event.SERVED_BLOCKS, batch.blocks.size());
    for (int i = 0; i < batch.keys.size(); i++) {
      int bytes = batch.blocks.get(i).data().length;
      context.stats.add(Event.SERVED_BYTES, bytes);
      onServed.onServed(batch.reader.peer, batch.keys.get(i), bytes);
    }
  }

  // Patience follows the usual send time, so that a thin uplink does not make everybody look slow.
  private void dropSlowest() {
    Batch oldest = batches.iterator().next();
    long patience = Math.max(LEAST_PATIENCE, Math.min(8 * usualSendTime, MOST_PATIENCE));
    if (context.now() - oldest.startedAt < patience || oldest.abort == null) {
      return;
    }
    context.stats.count(Event.DROPPED_SLOW_READER);
    sittingOut.add(oldest.reader.peer, context.now());
    forget(oldest.reader.peer);
    for (Batch batch : batches) {
      if (batch.reader.equals(oldest.reader) && batch.abort != null) {
        batch.abort.run();
        batch.abort = null;
      }
    }
  }

  private void release(Batch batch) {
    batches.remove(batch);
    sendingBytes -= batch.bytes;
    batch.reader.sends--;
    settle(batch.reader);
  }

  private void settle(Reader reader) {
    if (!reader.wants.isEmpty() && reader.sends < SENDS_PER_PEER) {
      turns.add(reader);
      return;
    }
    turns.remove(reader);
    if (reader.wants.isEmpty() && reader.sends == 0) {
      readers.remove(reader.peer);
    }
  }
}
