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
final class Delivery {
  private static final int MAX_WANTS = 1024;
  private static final int ROUND = 32;

  /** The host's blockstore, which knows a block by its CIDv1. */
  interface Store {
    CompletableFuture<List<Cid>> held(List<Cid> cids);

    CompletableFuture<byte[]> read(Cid cid);
  }

  /** Each future ends within a limit. */
  interface Reader {
    CompletableFuture<Boolean> mayRead(Cid cid);

    CompletableFuture<Void> send(Message message);
  }

  private final Store store;
  private final Reader reader;
  private final Allowance allowance;
  private final Map<Cid, Want> wants = new LinkedHashMap<>();
  private volatile Tap tap = Tap.NONE;
  private boolean running;

  Delivery(Store store, Reader reader, Allowance allowance) {
    this.store = store;
    this.reader = reader;
    this.allowance = allowance;
  }

  /** Takes what this tap has left of a message's wants. Those beyond the bounds are dropped. */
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
    allowance.giveBackWants(wants.size());
    wants.clear();
  }

  private void apply(Want want) {
    Want earlier = wants.get(want.cid());
    if (want.cancel()) {
      allowance.giveBackWants(wants.remove(want.cid()) == null ? 0 : 1);
    } else if (earlier == null
        ? wants.size() < MAX_WANTS && allowance.tryTakeWant()
        : earlier.type() == Want.Type.HAVE) {
      wants.put(want.cid(), want);
    }
  }

  private void nextRound() {
    List<Want> round;
    synchronized (this) {
      round = wants.values().stream().limit(ROUND).toList();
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

  private static Cid storedName(Want want) {
    return Cid.v1(want.cid().codec(), want.key());
  }

  /** A store or an authoriser that fails says no. */
  private CompletableFuture<List<Cid>> readable(List<Want> round) {
    List<Cid> asked =
        round.stream().filter(want -> !tap.denies(want.cid())).map(Delivery::storedName).toList();
    return Futures.flatMap(
        Futures.recover(store.held(asked), List.of()),
        held ->
            Futures.map(
                Futures.successes(
                    held.stream()
                        .map(
                            cid ->
                                Futures.map(
                                    reader.mayRead(cid), allowed -> Map.entry(cid, allowed)))
                        .toList()),
                verdicts ->
                    verdicts.stream().filter(Map.Entry::getValue).map(Map.Entry::getKey).toList()));
  }

  private CompletableFuture<Void> answer(List<Want> round, List<Cid> allowed) {
    List<Presence> presences = new ArrayList<>();
    List<Want> blocks = new ArrayList<>();
    for (Want want : round) {
      boolean has = allowed.contains(storedName(want));
      if (has && want.type() == Want.Type.BLOCK) {
        blocks.add(want);
      } else if (take(want) && (has || owesRefusal(want))) {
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
  private boolean owesRefusal(Want want) {
    return want.sendDontHave() && !tap.provides(want.key().toBytes());
  }

  /** False if the want has been cancelled or replaced. */
  private synchronized boolean take(Want want) {
    boolean open = wants.remove(want.cid(), want);
    allowance.giveBackWants(open ? 1 : 0);
    return open;
  }

  private CompletableFuture<Void> send(List<Presence> presences) {
    return presences.isEmpty()
        ? CompletableFuture.completedFuture(null)
        : reader.send(Message.ofPresences(presences));
  }

  private CompletableFuture<Void> sendBlock(Want want) {
    AtomicLong taken = new AtomicLong(Block.MAX_BYTES);
    return allowance
        .takeBlock()
        .thenCompose(
            turn ->
                take(want)
                    ? read(want).thenCompose(data -> sendRead(want, data.orElse(null), taken))
                    : CompletableFuture.<Void>completedFuture(null))
        .whenComplete((done, failure) -> allowance.giveBackBytes(taken.get()));
  }

  private CompletableFuture<Optional<byte[]>> read(Want want) {
    return store
        .read(storedName(want))
        .thenApply(Optional::of)
        .exceptionally(failure -> Optional.empty());
  }

  private CompletableFuture<Void> sendRead(Want want, byte @Nullable [] data, AtomicLong taken) {
    if (data == null || data.length > Block.MAX_BYTES) {
      return send(owesRefusal(want) ? List.of(new Presence(want.cid(), false)) : List.of());
    }
    allowance.giveBackBytes(taken.getAndSet(data.length) - data.length);
    return reader.send(Message.ofBlocks(List.of(Block.of(want.cid(), data))));
  }
}
