package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.cache.admit.Order;
import io.startrail.cache.download.BlockState.Arrived;
import io.startrail.cache.download.BlockState.Following;
import io.startrail.cache.download.BlockState.Requested;
import io.startrail.cache.download.BlockState.Searching;
import io.startrail.cache.peers.Peer;
import io.startrail.cache.run.Context;
import io.startrail.cache.run.Timings;
import io.startrail.cache.space.Placement;
import io.startrail.cache.turns.Turns;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One missing block of a download. It owns the block's state, and makes every change to it. */
final class WantedBlock {
  final Download download;
  final Asks asks;
  final long position;
  final Set<Outcome.Listener> listeners = new LinkedHashSet<>(2);

  private final Context context;
  private final Slots slots;
  private Order order;
  private BlockState state = new BlockState.Queued();
  private long openedAt;

  private long followedSince = Timings.NEVER;
  private boolean copiesCounted;
  private @Nullable PeerId sender;

  WantedBlock(Download download, Order order, Resources resources, Slots slots) {
    this.download = download;
    this.order = order;
    this.context = resources.context();
    this.slots = slots;
    this.asks = new Asks(context, resources.queues());
    this.position = Turns.positionOf(order.key());
  }

  Order order() {
    return order;
  }

  BlockState state() {
    return state;
  }

  /** Whether its wants are out. */
  boolean isSought() {
    return state instanceof Searching || state instanceof Following || state instanceof Requested;
  }

  @Nullable Peer source() {
    return state instanceof Requested request ? request.source() : null;
  }

  @Nullable Cid realName() {
    return order.isNamed() ? order.cid() : null;
  }

  @Nullable PeerId sender() {
    return sender;
  }

  long openedAt() {
    return openedAt;
  }

  /** When another cache's claim first held it back, or never. */
  long followedSince() {
    return followedSince;
  }

  boolean areCopiesCounted() {
    return copiesCounted;
  }

  void markCopiesCounted() {
    copiesCounted = true;
    if (state instanceof Searching) {
      searchFrom(context.now());
    }
  }

  void merge(Order later) {
    order = order.merge(later);
  }

  void askHost() {
    openedAt = context.now();
    become(new BlockState.AskingHost());
  }

  /** Searches, but leaves origins alone until the given time. */
  void searchFrom(long time) {
    asks.claim(false);
    become(new Searching(time));
  }

  void follow() {
    followedSince = Math.min(followedSince, context.now());

    become(new Following());
  }

  void request(Peer source, int expectedBytes, boolean fromOrigin) {
    // Helia silently drops a want-block that comes more than five seconds after its HAVE.
    boolean mayHaveLapsed = asks.ageOfReply(source) > Timings.SILENCE;
    long now = context.now();

    asks.wantBlock(source, order.cid());
    asks.claim(fromOrigin);
    become(
        new Requested(
            source, now, now + (mayHaveLapsed ? 0 : Timings.REPEAT_WANT_BLOCK), expectedBytes));
  }

  void repeat(Requested request) {
    asks.wantBlock(request.source(), order.cid());
    long next = context.now() + Timings.REPEAT_WANT_BLOCK;
    become(new Requested(request.source(), request.at(), next, request.expectedBytes()));
  }

  void onPresence(PeerId peer, Presence presence) {
    asks.heard(peer, presence);
    searchOnIfSourceIsGone();
  }

  void onDisconnect(PeerId peer) {
    asks.forget(peer);
    searchOnIfSourceIsGone();
  }

  void onBlock(Peer sender, Cid cid, byte[] data) {
    if (state instanceof Requested request && request.source().equals(sender)) {
      sender.delivered(request.at(), context.now());
    }
    // A small block comes in place of a HAVE, and is one for the count of copies.
    asks.heard(sender.id(), new Presence(cid, true));
    if (isSought()) {
      this.sender = sender.id();
      become(new Arrived(data));
      if (!order.isNamed()) {
        Placement guessed = Placement.alone(Cid.v1(Codecs.guess(data), order.key()));
        merge(Order.of(guessed, order.reason(), order.cause()));
      }
    }
  }

  /** Caches hear last: to them a cancel long before our HAVE means that we have given up. */
  void store(int bytes) {
    asks.cancelIf(peer -> !peer.isCache());
    become(new BlockState.Storing(bytes));
  }

  void end() {
    asks.cancelIf(peer -> true);
    become(new BlockState.Done());
  }

  private void searchOnIfSourceIsGone() {
    if (state instanceof Requested request && !asks.isHolder(request.source())) {
      searchFrom(context.now());
    }
  }

  private void become(BlockState next) {
    slots.onChange(state, next);
    state = next;
  }
}
