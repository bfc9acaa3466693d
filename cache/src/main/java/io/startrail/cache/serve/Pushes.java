package io.startrail.cache.serve;

import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Lru;
import io.startrail.cache.run.Timings;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * Sends a block in answer to a want-have when the reader's other source is slow. Kubo asks one peer
 * for each block and stays with it, but takes the block from anybody and then cancels its wants. So
 * a want-have that stays open, with no cancel at all, is from a reader that is getting nothing.
 */
final class Pushes {
  /** And up to as much again, so that caches do not push at the same moment. */
  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(200);

  private static final int READERS = 1024;
  private static final int WANTS_PER_READER = 32;

  private static final class Reader {
    final Map<Multihash, Want> unserved = new Lru<>(WANTS_PER_READER);

    /** A push waits for a cancel, so a peer that sends none gets none. */
    boolean hasCancelled;

    /** A followed site's origin is to be spared, so it is given no time to show that it is slow. */
    boolean readsSite;

    long dueAt;
  }

  private final Context context;
  private final Random random;
  private final BiConsumer<PeerId, Want> push;
  private final Map<PeerId, Reader> readers = new Lru<>(READERS);
  private long nextDue = Timings.NEVER;

  Pushes(Context context, Random random, BiConsumer<PeerId, Want> push) {
    this.context = context;
    this.random = random;
    this.push = push;
  }

  void onHaveSent(PeerId peer, Want want, boolean isOfSite) {
    Reader reader = readers.computeIfAbsent(peer, unused -> new Reader());
    reader.readsSite = isOfSite;
    if (reader.unserved.isEmpty()) {
      postpone(reader);
    }
    reader.unserved.put(want.key(), want);
    nextDue = Math.min(nextDue, reader.dueAt);
  }

  void onWantBlock(PeerId peer, Multihash key) {
    Reader reader = readers.get(peer);
    if (reader != null) {
      reader.unserved.remove(key);
    }
  }

  void onCancel(PeerId peer, Multihash key) {
    Reader reader = readers.computeIfAbsent(peer, unused -> new Reader());
    reader.unserved.remove(key);
    reader.hasCancelled = true;
    postpone(reader);
    nextDue = reader.unserved.isEmpty() ? nextDue : Math.min(nextDue, reader.dueAt);
  }

  void forget(PeerId peer) {
    readers.remove(peer);
  }

  void clear() {
    readers.clear();
  }

  void flush() {
    if (context.now() >= nextDue) {
      nextDue = Timings.NEVER;
      readers.forEach(this::pushIfDue);
    }
    context.loop.tickBy(nextDue);
  }

  private void pushIfDue(PeerId peer, Reader reader) {
    if (!reader.hasCancelled || reader.unserved.isEmpty()) {
      return;
    }
    if (context.now() < reader.dueAt) {
      nextDue = Math.min(nextDue, reader.dueAt);
      return;
    }
    Want want = List.copyOf(reader.unserved.values()).get(random.nextInt(reader.unserved.size()));
    reader.unserved.remove(want.key());
    reader.hasCancelled = false;
    push.accept(peer, want);
  }

  private void postpone(Reader reader) {
    reader.dueAt = context.now() + (reader.readsSite ? 0 : PATIENCE + random.nextLong(PATIENCE));
  }
}
