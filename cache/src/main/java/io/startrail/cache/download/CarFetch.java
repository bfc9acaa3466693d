package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.Gateway;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.store.Store;
import io.startrail.cache.text.Failures;
import io.startrail.dag.CarReader;
import io.startrail.dag.Link;
import io.startrail.dag.Links;
import io.startrail.dag.WrongBytesException;
import io.startrail.retrieval.Retrieval;
import io.startrail.retrieval.client.StatusException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One CAR of a held block, for the sake of the missing ones below it. It follows the links as the
 * blocks arrive, and hands only linked blocks to the {@link ReadAhead}. However it ends, the blocks
 * that it has not brought are then asked for one by one.
 */
final class CarFetch {
  /** For the top block, and for a gateway that repeats blocks although it was asked not to. */
  private static final long SPARE_BYTES = 2 << 20;

  /** What a block costs beside its bytes, so that a stream of empty ones has an end too. */
  private static final int BYTES_PER_SECTION = 64;

  final Gateway gateway;
  final Multihash top;

  private final Loop loop;
  private final Stats stats;
  private final Store store;
  private final Retrieval retrieval;
  private final ReadAhead ahead;

  /** Blocks that an earlier one links to, and that have not come yet. */
  private final Set<Multihash> expected = new HashSet<>();

  /** Each keeps the client from reading on. It stops at once, so there are only a few. */
  private final List<CompletableFuture<@Nullable Void>> pauses = new ArrayList<>();

  private Runnable cancelRequest = () -> {};
  private long bytesLeft;
  private long strayBytesLeft = SPARE_BYTES;
  private boolean hasBrought;
  private boolean over;

  CarFetch(
      Loop loop,
      Stats stats,
      Store store,
      Retrieval retrieval,
      ReadAhead ahead,
      Gateway gateway,
      Multihash top) {
    this.loop = loop;
    this.stats = stats;
    this.store = store;
    this.retrieval = retrieval;
    this.ahead = ahead;
    this.gateway = gateway;
    this.top = top;
    expected.add(top);
  }

  /** Reads the top block, and asks for its CAR if its links say that this is worth it. */
  void start() {
    store.read(top, this::onTopRead);
  }

  boolean isOver() {
    return over;
  }

  boolean isPaused() {
    return !pauses.isEmpty();
  }

  int linksKept() {
    return expected.size();
  }

  /** Whether this block, or the one that links to it, is still to come. */
  boolean isToBring(Multihash key, Multihash parent) {
    return !over && (expected.contains(key) || expected.contains(parent));
  }

  void resume() {
    pauses.forEach(pause -> pause.complete(null));
    pauses.clear();
  }

  void stop() {
    over = true;
    cancelRequest.run();
    resume();
  }

  private void onTopRead(byte @Nullable [] data) {
    if (data == null || over) {
      over = true;
      return;
    }
    Cid name = Order.nameOf(top, data);
    List<Link> links = Links.of(name, data);
    CarPlan plan = CarPlan.of(links, key -> store.find(key) != null || ahead.has(key));
    if (!plan.isWorthIt()) {
      over = true;
      return;
    }
    expect(links);
    bytesLeft = 2 * plan.claimedBytes() + SPARE_BYTES;
    cancelRequest =
        loop.call(
            () -> retrieval.car(gateway.url(), name, this::postBlocks),
            Timings.GATEWAY_REQUEST,
            (unused, failure) -> onEnd(failure));
  }

  /** On the client's thread. */
  private CompletableFuture<?> postBlocks(List<CarReader.Section> blocks) {
    CompletableFuture<@Nullable Void> taken = new CompletableFuture<>();
    loop.post(
        () -> {
          pauses.add(taken);
          blocks.forEach(this::onBlock);
          if (over || !ahead.isFull()) {
            resume();
          }
        });
    return taken;
  }

  private void onBlock(CarReader.Section block) {
    Multihash key = block.cid().multihash();
    int cost = block.data().length + BYTES_PER_SECTION;
    boolean isLinked = !over && expected.remove(key);
    if (isLinked) {
      hasBrought = true;
      expect(Links.of(block.cid(), block.data()));
    }
    if (isLinked && store.find(key) == null) {
      ahead.put(key, block.data());
    } else {
      ahead.discard(block.data());
    }
    bytesLeft -= cost;
    strayBytesLeft -= isLinked ? 0 : cost;
    if (!over && (bytesLeft < 0 || strayBytesLeft < 0)) {
      stats.count(Event.GATEWAY_FAILED);
      gateway.askForNoCarsUntil(loop.now() + Timings.NO_CARS);
      stop();
    }
  }

  private void expect(List<Link> links) {
    links.forEach(link -> expected.add(link.cid().multihash()));
  }

  private void onEnd(@Nullable Throwable failure) {
    over = true;
    resume();
    if (failure == null) {
      stats.count(Event.GATEWAY_SENT_CAR);
    } else if (!Failures.isCancellation(failure)) {
      boolean lied = failure instanceof WrongBytesException;
      stats.count(GatewayFetches.isLack(failure) ? Event.GATEWAY_LACKED : Event.GATEWAY_FAILED);
      stats.add(Event.DROPPED_WRONG_BLOCK, lied ? 1 : 0);
      if (failure instanceof StatusException status && GatewayFetches.asksForRest(status)) {
        gateway.restUntil(loop.now() + status.rest().toNanos());
      } else if (lied || !hasBrought) {
        // The spec lets a gateway serve single blocks only.
        gateway.askForNoCarsUntil(loop.now() + Timings.NO_CARS);
      }
    }
  }
}
