package io.startrail.cache.serve;

import static java.util.Objects.requireNonNull;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.deny.LiveDenylist;
import io.startrail.cache.memory.Share;
import io.startrail.cache.port.Host;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.run.LiveSettings;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.TokenBucket;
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
 * Sends blocks to peers, round robin. A peer's queue holds only its wants. The blocks are read from
 * disk when its earlier sends have left, so a slow reader holds little memory. If slow readers
 * together use up the memory for sends while others wait, the slowest is dropped and banned for a
 * while.
 *
 * <p>The wants of a send that failed or was dropped are tried again later. Kubo never repeats a
 * want for which it has heard HAVE, and would wait for ever.
 */
final class Outbox {
  private static final long SENDING_BYTES = 32 << 20;

  private static final int WANTS_PER_PEER = 1024;
  private static final int WANTS = 65_536;
  private static final int SENDS_PER_PEER = 2;

  /** With memory to spare, the ten leaves that Kubo asks for leave within one round trip. */
  private static final int SPARE_SENDS_PER_PEER = 12;

  private static final int SPARE_BYTES_PER_PEER = 3 << 20;

  private static final int BATCH_BYTES = 256 << 10;
  private static final int BATCH_BLOCKS = 64;
  private static final int BATCH_OVERHEAD = 4096;
  private static final long SEND_TIMEOUT = TimeUnit.SECONDS.toNanos(120);
  private static final long LEAST_PATIENCE = TimeUnit.SECONDS.toNanos(2);
  private static final long MOST_PATIENCE = TimeUnit.SECONDS.toNanos(30);
  private static final long BAN = TimeUnit.SECONDS.toNanos(30);
  private static final long PAUSE_AFTER_FAILURE = TimeUnit.SECONDS.toNanos(1);
  private static final int ATTEMPTS = 3;
  private static final long RETRY = TimeUnit.MILLISECONDS.toNanos(20);

  private static final class Reader {
    final PeerId peer;
    final Map<Cid, Want> wants = new LinkedHashMap<>();
    int sends;
    long sendingBytes;
    int failures;
    boolean paused;

    Reader(PeerId peer) {
      this.peer = peer;
    }
  }

  private record Answer(Want want, int bytes) {}

  private static final class Batch {
    final Reader reader;
    final long startedAt;
    final List<Block> blocks = new ArrayList<>();
    final List<Answer> answered = new ArrayList<>();
    long bytes = BATCH_OVERHEAD;
    int unread;
    DiskSends.@Nullable Send fromDisk;
    @Nullable Runnable abort;

    Batch(Reader reader, long startedAt) {
      this.reader = reader;
      this.startedAt = startedAt;
    }

    /** Until then it waits for the disk, which is not the reader's fault. */
    boolean isWithTheHost() {
      return abort != null && (fromDisk == null || fromDisk.read().isDone());
    }
  }

  private final Loop loop;
  private final Host host;
  private final LiveSettings settings;
  private final LiveDenylist denylist;
  private final Stats stats;
  private final Blocks blocks;
  private final DiskSends diskSends;
  private final BitswapServer.Listener onServed;
  private final BiConsumer<PeerId, Want> onLost;
  private final TokenBucket rateLimit = new TokenBucket(TimeUnit.SECONDS.toNanos(1));
  private final Map<PeerId, Reader> readers = new HashMap<>();
  private final Set<Reader> ready = new LinkedHashSet<>();
  private final Set<Batch> batches = new LinkedHashSet<>();
  private final ExpiringSet<PeerId> banned = new ExpiringSet<>(4096, BAN);
  private int wants;
  private long sendingBytes;
  private long usualSendTime;

  /** The callback hears of each queued want whose block turns out to be gone. */
  Outbox(
      Loop loop,
      Host host,
      LiveSettings settings,
      LiveDenylist denylist,
      Stats stats,
      Blocks blocks,
      BitswapServer.Listener onServed,
      BiConsumer<PeerId, Want> onLost) {
    this.loop = loop;
    this.host = host;
    this.settings = settings;
    this.denylist = denylist;
    this.stats = stats;
    this.blocks = blocks;
    this.diskSends = blocks.diskSends(host, denylist);
    this.onServed = onServed;
    this.onLost = onLost;
  }

  /** Returns false if the want is refused. */
  boolean add(PeerId peer, Want want) {
    banned.expire(loop.now());
    Reader reader = readers.computeIfAbsent(peer, Reader::new);
    boolean taken = !banned.contains(peer) && enqueue(reader, want);
    reschedule(reader);
    return taken;
  }

  private boolean enqueue(Reader reader, Want want) {
    boolean room = reader.wants.size() < WANTS_PER_PEER && wants < settings.tableSize(WANTS);
    if (room && reader.wants.put(want.cid(), want) == null) {
      wants++;
    }
    return room;
  }

  void cancel(PeerId peer, Cid cid) {
    Reader reader = readers.get(peer);
    if (reader != null && reader.wants.remove(cid) != null) {
      wants--;
      reschedule(reader);
    }
  }

  void forget(PeerId peer) {
    Reader reader = readers.get(peer);
    if (reader != null) {
      wants -= reader.wants.size();
      reader.wants.clear();
      // So that a send which is still under way is not tried again.
      reader.failures = ATTEMPTS;
      reschedule(reader);
    }
  }

  void clear() {
    List.copyOf(readers.keySet()).forEach(this::forget);
  }

  /** False once the uplink or the readers have fallen behind, and sends are piling up. */
  boolean hasRoomToSpare() {
    return sendingBytes < memory() / 2;
  }

  void flush() {
    while (!ready.isEmpty()) {
      Reader reader = ready.iterator().next();
      int first = blocks.sizeOf(reader.wants.keySet().iterator().next().multihash());
      long needed = sendingBytes + Math.max(first, batchBytes()) + BATCH_OVERHEAD;
      boolean memoryFull = sendingBytes > 0 && needed > memory();
      if (memoryFull
          || blocks.isBusyReading()
          || !rateLimit.allows(settings.get(Options.SERVE_RATE), loop.now())) {
        if (memoryFull) {
          dropSlowest();
        }
        loop.tickBy(loop.now() + RETRY);
        return;
      }
      ready.remove(reader);
      load(reader);
      reschedule(reader);
    }
  }

  private void load(Reader reader) {
    Batch batch = new Batch(reader, loop.now());
    List<Answer> taken = new ArrayList<>();
    long limit = BATCH_OVERHEAD + batchBytes();
    Iterator<Want> queue = reader.wants.values().iterator();
    while (queue.hasNext() && taken.size() < BATCH_BLOCKS) {
      Want want = queue.next();
      int size = Math.min(blocks.sizeOf(want.key()), Block.MAX_BYTES);
      if (!taken.isEmpty() && batch.bytes + size > limit) {
        break;
      }
      queue.remove();
      taken.add(new Answer(want, size));
      batch.bytes += size;
    }
    wants -= taken.size();
    reader.sends++;
    reader.sendingBytes += batch.bytes;
    sendingBytes += batch.bytes;
    rateLimit.spend(batch.bytes - BATCH_OVERHEAD);
    batches.add(batch);
    List<Want> wanted = taken.stream().map(Answer::want).toList();
    DiskSends.Send send = diskSends.start(reader.peer, wanted);
    if (send == null) {
      read(batch, wanted);
      return;
    }
    batch.fromDisk = send;
    batch.abort =
        loop.call(
            send::sent,
            SEND_TIMEOUT,
            (unused, failure) -> {
              if (send.wasGivenUp()) {
                batch.abort = null;
                read(batch, wanted);
                DiskSends.rethrowIfBug(failure);
              } else {
                batch.answered.addAll(taken);
                sent(batch, failure == null);
              }
            });
  }

  private void read(Batch batch, List<Want> wanted) {
    batch.unread = wanted.size();
    wanted.forEach(want -> blocks.read(want.key(), data -> loaded(batch, want, data)));
  }

  private long memory() {
    return Math.min(SENDING_BYTES, settings.memory().bytes(Share.SENDING));
  }

  private long batchBytes() {
    long rate = settings.get(Options.SERVE_RATE);
    return Math.min(Math.min(BATCH_BYTES, memory() / 8), rate == 0 ? Long.MAX_VALUE : rate);
  }

  private void loaded(Batch batch, Want want, byte @Nullable [] data) {
    if (data == null || denylist.denies(want.cid())) {
      onLost.accept(batch.reader.peer, want);
    } else {
      batch.blocks.add(Block.of(want.cid(), data));
      batch.answered.add(new Answer(want, data.length));
    }
    if (--batch.unread > 0) {
      return;
    }
    if (batch.blocks.isEmpty()) {
      release(batch);
      return;
    }
    batch.abort =
        loop.call(
            () -> host.send(batch.reader.peer, Message.ofBlocks(batch.blocks)),
            SEND_TIMEOUT,
            (unused, failure) -> sent(batch, failure == null));
  }

  private void sent(Batch batch, boolean delivered) {
    if (!delivered) {
      tryAgainLater(batch);
      release(batch);
      return;
    }
    batch.reader.failures = 0;
    release(batch);
    usualSendTime += (loop.now() - batch.startedAt - usualSendTime) / 8;
    stats.add(Event.SERVED_BLOCKS, batch.answered.size());
    for (Answer answer : batch.answered) {
      stats.add(Event.SERVED_BYTES, answer.bytes());
      onServed.onServed(batch.reader.peer, answer.want().key(), answer.bytes());
    }
  }

  private void tryAgainLater(Batch batch) {
    Reader reader = batch.reader;
    pause(reader, PAUSE_AFTER_FAILURE);
    if (reader.failures < ATTEMPTS) {
      batch.answered.forEach(answer -> enqueue(reader, answer.want()));
    }
  }

  /** Stops sending to a reader for a while after a failure. Sends that fail together count once. */
  private void pause(Reader reader, long time) {
    if (reader.paused) {
      return;
    }
    if (++reader.failures >= ATTEMPTS) {
      forget(reader.peer);
      return;
    }
    reader.paused = true;
    reschedule(reader);
    loop.at(
        loop.now() + time,
        () -> {
          reader.paused = false;
          reschedule(reader);
        });
  }

  // What counts as slow follows the usual send time, or a thin uplink would make everybody slow.
  private void dropSlowest() {
    Batch oldest = batches.iterator().next();
    long patience = Math.max(LEAST_PATIENCE, Math.min(8 * usualSendTime, MOST_PATIENCE));
    if (loop.now() - oldest.startedAt < patience || !oldest.isWithTheHost()) {
      return;
    }
    stats.count(Event.DROPPED_SLOW_READER);
    banned.add(oldest.reader.peer, loop.now());
    pause(oldest.reader, BAN);
    for (Batch batch : batches) {
      if (batch.reader.equals(oldest.reader) && batch.isWithTheHost()) {
        requireNonNull(batch.abort).run();
        batch.abort = null;
      }
    }
  }

  private void release(Batch batch) {
    batches.remove(batch);
    sendingBytes -= batch.bytes;
    batch.reader.sends--;
    batch.reader.sendingBytes -= batch.bytes;
    reschedule(batch.reader);
  }

  private boolean maySendTo(Reader reader) {
    return reader.sends < SENDS_PER_PEER
        || (hasRoomToSpare()
            && reader.sends < SPARE_SENDS_PER_PEER
            && reader.sendingBytes < SPARE_BYTES_PER_PEER);
  }

  /**
   * Puts a reader in the round if it can be sent to, and forgets it once it has nothing pending.
   */
  private void reschedule(Reader reader) {
    if (!reader.wants.isEmpty() && !reader.paused && maySendTo(reader)) {
      ready.add(reader);
      return;
    }
    ready.remove(reader);
    if (reader.wants.isEmpty() && reader.sends == 0) {
      readers.remove(reader.peer, reader);
    }
  }
}
