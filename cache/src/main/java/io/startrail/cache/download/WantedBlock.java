package io.startrail.cache.download;

import io.startrail.cache.admit.Order;
import io.startrail.cache.download.BlockState.Requested;
import io.startrail.cache.download.BlockState.Searching;
import io.startrail.cache.index.Placement;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.cache.turns.Turns;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** One missing block of a download. It owns the block's state, and makes every change to it. */
final class WantedBlock {
  final Download download;
  final SentWants sent;
  final HolderSearch.Progress search = new HolderSearch.Progress();
  final long position;
  final Set<Outcome.Listener> listeners = new LinkedHashSet<>(2);

  private final Loop loop;
  private final Slots slots;
  private Order order;
  private BlockState state = new BlockState.Queued();
  private long openedAt;

  WantedBlock(Loop loop, Slots slots, Download download, Order order, SentWants sent) {
    this.download = download;
    this.order = order;
    this.loop = loop;
    this.slots = slots;
    this.sent = sent;
    this.position = Turns.positionOf(order.key());
  }

  Order order() {
    return order;
  }

  BlockState state() {
    return state;
  }

  long age() {
    return loop.now() - openedAt;
  }

  /** Whether peers have been asked for it, and it has not arrived yet. */
  boolean isSought() {
    return state instanceof Searching || state instanceof Requested;
  }

  void merge(Order later) {
    order = order.merge(later);
  }

  void open() {
    openedAt = loop.now();
    become(new BlockState.Confirming());
  }

  /** Goes back to searching. No origin is sent a want-block before the given time. */
  void searchFrom(long time) {
    sent.claim(false);
    become(new Searching(time));
  }

  void request(Peer source, int expectedBytes, boolean fromOrigin) {
    long now = loop.now();
    boolean soon = state instanceof Searching && sent.mayHaveLapsed(source);
    long repeatAt = now + (soon ? 0 : Timings.REPEAT_WANT_BLOCK);
    sent.wantBlock(source, order, fromOrigin);
    become(
        new Requested(
            source,
            state instanceof Requested earlier ? earlier.at() : now,
            repeatAt,
            expectedBytes));
  }

  /** Goes back to searching if the peer that has the want-block said DONT_HAVE or has left. */
  void checkSource() {
    if (state instanceof Requested request && !sent.isHolder(request.source())) {
      searchFrom(loop.now());
    }
  }

  void store(Peer sender, byte[] data) {
    if (state instanceof Requested request && request.source().equals(sender)) {
      sender.delivered(request.at(), loop.now());
    }
    if (!order.isNamed()) {
      Placement named = Placement.alone(Order.nameOf(order.key(), data));
      merge(new Order(named, true, order.reason(), order.cause(), 0, List.of()));
    }
    sent.onDelivery(sender);
    // Other caches get their cancel only once the block is stored and they can be told HAVE.
    // An earlier one would look as if this cache had given up, and send them to the origin.
    sent.cancelIf(peer -> !peer.isCache());
    become(new BlockState.Storing(data.length));
  }

  void end() {
    sent.cancelIf(peer -> true);
    become(new BlockState.Done());
  }

  private void become(BlockState next) {
    slots.count(state, -1);
    slots.count(next, 1);
    state = next;
  }
}
