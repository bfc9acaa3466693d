package io.startrail.cache.serve;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.report.Event;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Courier;
import io.startrail.cache.run.ExpiringSet;
import io.startrail.cache.settings.Options;
import io.startrail.cache.space.Held;
import io.startrail.cache.space.Space;
import io.startrail.cache.store.Store;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/** Answers wants from the cache, where the host allows it, and remembers the rest for later. */
public final class Server {
  private static final int OPEN_VERDICTS = 16_384;
  private static final long VERDICT_TIMEOUT = TimeUnit.SECONDS.toNanos(10);
  private static final int READERS = 4096;
  private static final long READER_MEMORY = TimeUnit.MINUTES.toNanos(5);

  private final Context context;
  private final Store store;
  private final Ledger ledger;
  private final Courier courier;
  private final Outbox outbox;
  private final BiConsumer<PeerId, Want> onLost;
  private final ExpiringSet<PeerId> readers = new ExpiringSet<>(READERS, READER_MEMORY);

  /** Wants on which the host has yet to rule. A cancel takes a want out, and voids the verdict. */
  private final Map<PeerId, Map<Multihash, Want>> undecided = new HashMap<>();

  private int openVerdicts;

  /** The callback hears of each want that was taken for a hit and whose block is gone. */
  public Server(
      Context context,
      Store store,
      Space space,
      Ledger ledger,
      Courier courier,
      BiConsumer<PeerId, Want> onLost) {
    this.context = context;
    this.store = store;
    this.ledger = ledger;
    this.courier = courier;
    this.onLost = onLost;
    this.outbox = new Outbox(context, store, space, this::lost);
  }

  /** Safe from any thread. */
  public boolean isReader(PeerId peer) {
    return readers.contains(peer);
  }

  /**
   * Answers a want or remembers it.
   *
   * @param owesReply whether a DONT_HAVE is ours to send, as the host did not see the want
   */
  public void want(PeerId peer, Want want, boolean owesReply) {
    if (store.find(want.key()) != null) {
      answer(peer, want);
    } else {
      ledger.update(peer, want, context.now());
      if (owesReply) {
        refuse(peer, want);
      }
    }
  }

  public void cancel(PeerId peer, Want cancel) {
    ledger.update(peer, cancel, context.now());
    outbox.cancel(peer, cancel.key());
    Map<Multihash, Want> ofPeer = undecided.get(peer);
    if (ofPeer != null && ofPeer.remove(cancel.key()) != null && ofPeer.isEmpty()) {
      undecided.remove(peer);
    }
  }

  public void forget(PeerId peer) {
    ledger.forget(peer);
    outbox.forget(peer);
    undecided.remove(peer);
  }

  /** A block has just been stored. */
  public void deliver(Multihash key) {
    List<Ledger.Waiting> waiting = ledger.take(key);
    if (context.get(Options.DELIVER_TO_WAITING)) {
      waiting.forEach(each -> answer(each.peer(), each.want()));
    }
  }

  /** A block that peers were left to wait for is not coming after all. */
  public void refuseWaiting(Multihash key) {
    ledger.waitingFor(key).forEach(each -> refuse(each.peer(), each.want()));
  }

  /** Drops every answer that has not left yet. */
  public void standDown() {
    outbox.clear();
    undecided.clear();
  }

  public void tick() {
    readers.expire(context.now());
  }

  public void flush() {
    outbox.flush();
  }

  private void answer(PeerId peer, Want want) {
    if (context.denies(want.cid())) {
      refuse(peer, want);
      return;
    }
    if (openVerdicts >= OPEN_VERDICTS) {
      overflow(peer, want);
      return;
    }
    readers.add(peer, context.now());
    Map<Multihash, Want> ofPeer = undecided.computeIfAbsent(peer, unused -> new HashMap<>());
    Want earlier = ofPeer.get(want.key());
    if (earlier != null && earlier.type() == Want.Type.BLOCK && earlier.cid().equals(want.cid())) {
      return;
    }
    ofPeer.put(want.key(), want);
    openVerdicts++;
    context.loop.call(
        () -> context.host.mayRead(peer, want.cid()),
        VERDICT_TIMEOUT,
        (allowed, failure) -> decided(peer, want, Boolean.TRUE.equals(allowed)));
  }

  private void decided(PeerId peer, Want want, boolean allowed) {
    openVerdicts--;
    Map<Multihash, Want> ofPeer = undecided.get(peer);
    if (ofPeer == null || !ofPeer.remove(want.key(), want)) {
      return;
    }
    if (ofPeer.isEmpty()) {
      undecided.remove(peer);
    }
    Held held = store.find(want.key());
    if (!allowed) {
      refuse(peer, want);
    } else if (held == null) {
      lost(peer, want);
    } else if (want.type() == Want.Type.HAVE && held.size() > Block.INLINE_BYTES) {
      courier.send(peer, new Presence(want.cid(), true));
    } else if (!outbox.add(peer, want)) {
      overflow(peer, want);
    }
  }

  private void lost(PeerId peer, Want want) {
    ledger.update(peer, want, context.now());
    refuse(peer, want);
    onLost.accept(peer, want);
  }

  private void overflow(PeerId peer, Want want) {
    context.stats.count(Event.DROPPED_REPLY);
    refuse(peer, want);
  }

  private void refuse(PeerId peer, Want want) {
    if (want.sendDontHave()) {
      courier.send(peer, new Presence(want.cid(), false));
    }
  }
}
