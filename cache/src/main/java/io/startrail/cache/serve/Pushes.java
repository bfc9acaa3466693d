package io.startrail.cache.serve;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Want;
import io.startrail.cache.run.Loop;
import io.startrail.common.Lru;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Sends a followed site's block in answer to a want-have, which saves the reader a round trip or a
 * wait for the origin. Kubo asks one peer for each block, but takes it from anybody and then
 * cancels its wants. A block goes either at once, or one for each cancel that the reader sends.
 *
 * <p>No block goes out for a mere lookup. That names only a multihash, and a reader drops a block
 * that comes under another CID than the one it wants.
 */
final class Pushes {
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
  }

  private final Loop loop;
  private final Random random;
  private final BiPredicate<PeerId, Want> send;
  private final Map<PeerId, Reader> readers = new Lru<>(READERS);

  /** Whether any reader has sent a want or a cancel since the last flush. */
  private boolean hasNews;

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

  /** Keeps a want until the reader cancels another. One of those kept is then picked at random. */
  void pushAfterCancel(PeerId peer, Want want) {
    readers.computeIfAbsent(peer, unused -> new Reader()).unserved.put(want.cid(), want);
    hasNews = true;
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
    hasNews |= !reader.unserved.isEmpty();
  }

  void forget(PeerId peer) {
    readers.remove(peer);
  }

  void clear() {
    readers.clear();
  }

  void flush() {
    if (hasNews) {
      hasNews = false;
      readers.forEach(this::pushIfDue);
    }
  }

  private void pushIfDue(PeerId peer, Reader reader) {
    if (!reader.hasCancelled || reader.unserved.isEmpty()) {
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
}
