package io.startrail.cache.download;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.admit.Order;
import io.startrail.cache.peers.Gateway;
import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import io.startrail.cache.run.Loop;
import io.startrail.cache.run.Timings;
import io.startrail.retrieval.Retrieval;
import io.startrail.retrieval.client.StatusException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The want-blocks that are open at gateways. Each is met by a block that a CAR has brought or is
 * about to bring, or else by a request of its own. {@link Slots} bounds their number.
 */
final class GatewayFetches {
  /** Hears how a want has ended, unless it was cancelled. */
  interface Receiver {
    /** The bytes match the CID. */
    void onGatewayBlock(Gateway from, Cid cid, byte[] data);

    /** The want stays open if the gateway has only asked for a rest. */
    void onGatewayFailure(Gateway at, Cid cid, Throwable cause);
  }

  private record Key(Gateway gateway, Multihash block) {}

  private static final class OpenWant {
    final Key key;
    final Cid name;
    final Order order;
    final Receiver receiver;

    /** Null unless a request of its own is under way. */
    @Nullable Runnable cancelRequest;

    OpenWant(Key key, Cid name, Order order, Receiver receiver) {
      this.key = key;
      this.name = name;
      this.order = order;
      this.receiver = receiver;
    }
  }

  private final Loop loop;
  private final Stats stats;
  private final Retrieval retrieval;
  private final CarFetches cars;
  private final Map<Key, OpenWant> wants = new LinkedHashMap<>();

  GatewayFetches(Loop loop, Stats stats, Retrieval retrieval, CarFetches cars) {
    this.loop = loop;
    this.stats = stats;
    this.retrieval = retrieval;
    this.cars = cars;
  }

  /** Takes effect at the next {@link #flush}. Repeating an open want changes nothing. */
  void want(Gateway gateway, Cid name, Order order, Receiver receiver) {
    Key key = new Key(gateway, order.key());
    wants.putIfAbsent(key, new OpenWant(key, name, order, receiver));
  }

  void cancel(Gateway gateway, Multihash block) {
    OpenWant want = wants.remove(new Key(gateway, block));
    if (want != null && want.cancelRequest != null) {
      want.cancelRequest.run();
    }
  }

  void flush() {
    if (!wants.isEmpty()) {
      loop.forEach(List.copyOf(wants.values()), this::advance);
    }
    cars.flush();
  }

  private void advance(OpenWant want) {
    if (want.cancelRequest != null || !isOpen(want)) {
      return;
    }
    Gateway gateway = want.key.gateway();
    byte[] ready = cars.take(want.key.block());
    if (ready != null) {
      deliver(want, ready);
    } else if (!cars.awaitOrStart(gateway, want.order) && !gateway.isResting(loop.now())) {
      want.cancelRequest =
          loop.call(
              () -> retrieval.block(gateway.url(), want.name),
              Timings.GATEWAY_REQUEST,
              (data, failure) -> onResponse(want, data, failure));
    }
  }

  private void onResponse(OpenWant want, byte @Nullable [] data, @Nullable Throwable failure) {
    want.cancelRequest = null;
    if (!isOpen(want)) {
      return;
    }
    if (data != null) {
      stats.count(Event.GATEWAY_SENT_BLOCK);
      deliver(want, data);
    } else if (failure != null) {
      Gateway gateway = want.key.gateway();
      stats.count(isLack(failure) ? Event.GATEWAY_LACKED : Event.GATEWAY_FAILED);
      if (asksForRest(failure)) {
        gateway.restUntil(loop.now() + ((StatusException) failure).rest().toNanos());
      } else {
        wants.remove(want.key);
      }
      want.receiver.onGatewayFailure(gateway, want.name, failure);
    }
  }

  private void deliver(OpenWant want, byte[] data) {
    wants.remove(want.key);
    stats.add(Event.HTTP_FETCHED_BYTES, data.length);
    want.receiver.onGatewayBlock(want.key.gateway(), want.name, data);
  }

  private boolean isOpen(OpenWant want) {
    return want.equals(wants.get(want.key));
  }

  static boolean isLack(Throwable failure) {
    return failure instanceof StatusException status && status.isLack();
  }

  static boolean asksForRest(Throwable failure) {
    return failure instanceof StatusException status && !status.rest().isZero();
  }
}
