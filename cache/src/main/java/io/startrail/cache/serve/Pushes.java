package io.startrail.cache.serve;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.common.Lru;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Sends a block in answer to a want-have: at once, or when the reader's other source is slow. Kubo
 * asks one peer for each block and stays with it, but takes the block from anybody and then cancels
 * its wants. So a want-have that stays open, with no cancel at all, is from a reader that is
 * getting nothing.
 */
final class Pushes {
  /** And up to as much again, so that caches do not push at the same moment. */
  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(200);

  /** A want-block that comes this soon after the push of its block has crossed it on the way. */
  private static final long CROSSING = TimeUnit.SECONDS.toNanos(5);

  private static final int READERS = 1024;
  private static final int WANTS_PER_READER = 32;

  private static final class Reader {
    final Map<Cid, Want> unserved = new Lru<>(WANTS_PER_READER);

    /** Until the reader cancels the want, or asks for the block itself. */
    final Map<Cid, Long> pushedAt = new Lru<>(WANTS_PER_READER);

    /** A push waits for a cancel, so a peer that sends none gets none. */
    boolean hasCancelled;

    /** A followed site's origin is to be spared, so it is given no time to show that it is slow. */
    boolean readsSite;

    long dueAt;
  }

  private final Loop loop;
  private final Random random;
  private final BiPredicate<PeerId, Want> send;
  private final Map<PeerId, Reader> readers = new Lru<>(READERS);
  private long nextDue = Timings.NEVER;

  /** The callback queues a block, or refuses to. */
  Pushes(Loop loop, Random random, BiPredicate<PeerId, Want> send) {
    this.loop = loop;
    this.random = random;
    this.send = send;
  }

  /** Returns false if the reader has yet to cancel too many earlier pushes. */
  boolean pushNow(PeerId peer, Want want) {
    Reader reader = readers.computeIfAbsent(peer, unused -> new Reader());
    boolean room = reader.pushedAt.size() < WANTS_PER_READER;
    if (room && !isOnItsWay(reader.pushedAt.get(want.cid()))) {
      push(peer, reader, want);
    }
    return room;
  }

  void onHaveSent(PeerId peer, Want want, boolean isOfSite) {
    Reader reader = readers.computeIfAbsent(peer, unused -> new Reader());
    reader.readsSite = isOfSite;
    if (reader.unserved.isEmpty()) {
      postpone(reader);
    }
    reader.unserved.put(want.cid(), want);
    nextDue = Math.min(nextDue, reader.dueAt);
  }

  /** Returns whether a push has answered this want already. */
  boolean onWantBlock(PeerId peer, Cid cid) {
    Reader reader = readers.get(peer);
    if (reader == null) {
      return false;
    }
    reader.unserved.remove(cid);
    return isOnItsWay(reader.pushedAt.remove(cid));
  }

  void onCancel(PeerId peer, Cid cid) {
    Reader reader = readers.computeIfAbsent(peer, unused -> new Reader());
    reader.unserved.remove(cid);
    reader.pushedAt.remove(cid);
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
    if (loop.now() >= nextDue) {
      nextDue = Timings.NEVER;
      readers.forEach(this::pushIfDue);
    }
    loop.tickBy(nextDue);
  }

  private void pushIfDue(PeerId peer, Reader reader) {
    if (!reader.hasCancelled || reader.unserved.isEmpty()) {
      return;
    }
    if (loop.now() < reader.dueAt) {
      nextDue = Math.min(nextDue, reader.dueAt);
      return;
    }
    Want want = List.copyOf(reader.unserved.values()).get(random.nextInt(reader.unserved.size()));
    reader.unserved.remove(want.cid());
    reader.hasCancelled = false;
    push(peer, reader, want);
  }

  private void push(PeerId peer, Reader reader, Want want) {
    if (send.test(peer, want)) {
      reader.pushedAt.put(want.cid(), loop.now());
    }
  }

  private boolean isOnItsWay(@Nullable Long pushedAt) {
    return pushedAt != null && loop.now() - pushedAt < CROSSING;
  }

  private void postpone(Reader reader) {
    reader.dueAt = loop.now() + (reader.readsSite ? 0 : PATIENCE + random.nextLong(PATIENCE));
  }
}
