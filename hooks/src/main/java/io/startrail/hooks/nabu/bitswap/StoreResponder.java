package io.startrail.hooks.nabu.bitswap;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.cache.port.Tap;
import io.startrail.hooks.weave.Futures;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Answers one peer's wants from the host's own store, in Nabu's place: Nabu replies on the peer's
 * stream, which Kubo and Helia never read. A block is read only once the one before it has left.
 */
final class StoreResponder {
  private static final int MAX_WANTS = 1024;
  private static final int WANTS_PER_ROUND = 32;

  /** The host's blockstore, which knows a block by its CIDv1. */
  interface Store {
    CompletableFuture<List<Cid>> held(List<Cid> cids);

    CompletableFuture<byte[]> read(Cid cid);
  }

  /** The peer that is being answered. Each future ends within a time limit. */
  interface Reader {
    CompletableFuture<Boolean> mayRead(Cid cid);

    CompletableFuture<Void> send(Message message);
  }

  private final Store store;
  private final Reader reader;
  private final ResponderMemory memory;
  private final Map<Cid, Want> wants = new LinkedHashMap<>();
  private volatile Tap tap = Tap.NONE;
  private boolean running;

  StoreResponder(Store store, Reader reader, ResponderMemory memory) {
    this.store = store;
    this.reader = reader;
    this.memory = memory;
  }

  /**
   * Takes the wants of a message that the cache has not taken. Those beyond the bounds are dropped.
   */
  void offer(List<Want> changes, boolean full, Tap leftBy) {
    tap = leftBy;
    synchronized (this) {
      if (full) {
        clear();
      }
      changes.forEach(this::apply);
      if (running) {
        return;
      }
      running = true;
    }
    nextRound();
  }

  synchronized void clear() {
    memory.giveBackWants(wants.size());
    wants.clear();
  }

  private void apply(Want want) {
    Want earlier = wants.get(want.cid());
    if (want.cancel()) {
      memory.giveBackWants(wants.remove(want.cid()) == null ? 0 : 1);
    } else if (earlier == null) {
      if (wants.size() < MAX_WANTS && memory.tryTakeWant()) {
        wants.put(want.cid(), want);
      }
    } else if (earlier.type() == Want.Type.HAVE) {
      wants.put(want.cid(), want); // A want-block replaces a want-have, and never the reverse.
    }
  }

  private void nextRound() {
    List<Want> round;
    synchronized (this) {
      round = wants.values().stream().limit(WANTS_PER_ROUND).toList();
      running = !round.isEmpty();
    }
    if (round.isEmpty()) {
      return;
    }
    Futures.whenDone(
        Futures.flatMap(readable(round), allowed -> answer(round, allowed)),
        (done, failure) -> {
          if (failure != null) {
            clear(); // The peer has gone, or has stopped reading.
          }
          nextRound();
        });
  }

  private static Cid storedCid(Want want) {
    return Cid.v1(want.cid().codec(), want.key());
  }

  /** The CIDs that the store holds and the peer may read. A failure to find out counts as no. */
  private CompletableFuture<List<Cid>> readable(List<Want> round) {
    List<Cid> asked =
        round.stream()
            .filter(want -> !tap.denies(want.cid()))
            .map(StoreResponder::storedCid)
            .toList();
    return Futures.flatMap(Futures.recover(store.held(asked), List.of()), this::authorised);
  }

  private CompletableFuture<List<Cid>> authorised(List<Cid> cids) {
    List<CompletableFuture<Map.Entry<Cid, Boolean>>> asked =
        cids.stream()
            .map(cid -> Futures.map(reader.mayRead(cid), allowed -> Map.entry(cid, allowed)))
            .toList();
    return Futures.map(
        Futures.successes(asked),
        answers -> answers.stream().filter(Map.Entry::getValue).map(Map.Entry::getKey).toList());
  }

  private CompletableFuture<Void> answer(List<Want> round, List<Cid> allowed) {
    List<Presence> presences = new ArrayList<>();
    List<Want> blocks = new ArrayList<>();
    for (Want want : round) {
      boolean has = allowed.contains(storedCid(want));
      if (has && want.type() == Want.Type.BLOCK) {
        blocks.add(want);
      } else if (take(want) && (has || owesDontHave(want))) {
        presences.add(new Presence(want.cid(), has));
      }
    }
    CompletableFuture<Void> sent = send(presences);
    for (Want want : blocks) {
      sent = sent.thenCompose(done -> sendBlock(want));
    }
    return sent;
  }

  // The cache may have stored the block since the want came, and then answers it.
  private boolean owesDontHave(Want want) {
    return want.sendDontHave() && !tap.provides(want.key().toBytes());
  }

  /** Removes the want to answer it. False if it has been cancelled or replaced meanwhile. */
  private synchronized boolean take(Want want) {
    boolean open = wants.remove(want.cid(), want);
    memory.giveBackWants(open ? 1 : 0);
    return open;
  }

  private CompletableFuture<Void> send(List<Presence> presences) {
    return presences.isEmpty()
        ? CompletableFuture.completedFuture(null)
        : reader.send(Message.ofPresences(presences));
  }

  private CompletableFuture<Void> sendBlock(Want want) {
    AtomicLong taken = new AtomicLong(Block.MAX_BYTES);
    return memory
        .takeBlock()
        .thenCompose(
            granted ->
                take(want)
                    ? read(want).thenCompose(data -> sendRead(want, data.orElse(null), taken))
                    : CompletableFuture.<Void>completedFuture(null))
        .whenComplete((done, failure) -> memory.giveBackBytes(taken.get()));
  }

  private CompletableFuture<Optional<byte[]>> read(Want want) {
    return store
        .read(storedCid(want))
        .thenApply(Optional::of)
        .exceptionally(failure -> Optional.empty());
  }

  private CompletableFuture<Void> sendRead(Want want, byte @Nullable [] data, AtomicLong taken) {
    if (data == null || data.length > Block.MAX_BYTES) {
      return send(owesDontHave(want) ? List.of(new Presence(want.cid(), false)) : List.of());
    }
    memory.giveBackBytes(taken.getAndSet(data.length) - data.length);
    return reader.send(Message.ofBlocks(List.of(Block.of(want.cid(), data))));
  }
}
