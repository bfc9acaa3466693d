package io.startrail.node.exchange;

import static java.util.Objects.requireNonNull;

import io.startrail.bitswap.Block;
import io.startrail.bitswap.Ledger;
import io.startrail.bitswap.Message;
import io.startrail.bitswap.Multihash;
import io.startrail.bitswap.PeerId;
import io.startrail.bitswap.Presence;
import io.startrail.bitswap.Want;
import io.startrail.common.Futures;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.ResourceLimits;
import io.startrail.node.store.Storage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Answers peers' wants, and remembers those for missing blocks until the block is stored.
 *
 * <p>A peer's next block is read only when its last has left, so a slow reader costs one block of
 * memory. When all peers together are at the memory limit, they wait in line for their next block.
 */
final class BitswapServer {
  private static final int LEDGER_CAPACITY = 65_536;

  /** Helia does not cancel a want that somebody else has answered. Kubo repeats its open ones. */
  private static final Duration WANT_LIFETIME = Duration.ofMinutes(5);

  private final Loop loop;
  private final Storage storage;
  private final MessageSender sender;
  private final boolean serving;
  private final Ledger ledger = new Ledger(LEDGER_CAPACITY);
  private final Map<PeerId, Delivery> deliveries = new HashMap<>();
  private final Set<PeerId> waitingForMemory = new LinkedHashSet<>();
  private long deliveringBytes;

  /** The blocks that one peer is owed, and the one that is being sent to it. */
  private static final class Delivery {
    final Map<Multihash, Want> queue = new LinkedHashMap<>();
    @Nullable Multihash current;
  }

  BitswapServer(Loop loop, Storage storage, MessageSender sender, boolean serving) {
    this.loop = loop;
    this.storage = storage;
    this.sender = sender;
    this.serving = serving;
    loop.every(
        WANT_LIFETIME.dividedBy(10),
        () -> ledger.forgetUnrepeatedSince(loop.now() - WANT_LIFETIME.toNanos()));
  }

  void onWants(PeerId peer, Message message) {
    if (message.full()) {
      forget(peer);
    }
    List<Presence> presences = new ArrayList<>();
    for (Want want : message.wants()) {
      if (want.cancel()) {
        cancel(peer, want);
      } else {
        answer(peer, want, presences);
      }
    }
    post(peer, presences);
  }

  void onStored(Multihash key) {
    for (Ledger.Waiting waiting : ledger.take(key)) {
      List<Presence> presences = new ArrayList<>();
      answer(waiting.peer(), waiting.want(), presences);
      post(waiting.peer(), presences);
    }
  }

  void forget(PeerId peer) {
    ledger.forget(peer);
    Delivery delivery = deliveries.get(peer);
    if (delivery != null) {
      delivery.queue.clear();
      if (waitingForMemory.remove(peer)) {
        deliveries.remove(peer);
      }
    }
  }

  private void cancel(PeerId peer, Want want) {
    ledger.update(peer, want, loop.now());
    Delivery delivery = deliveries.get(peer);
    if (delivery != null) {
      delivery.queue.remove(want.key());
    }
  }

  private void answer(PeerId peer, Want want, List<Presence> presences) {
    int size = serving ? storage.sizeOf(want.key()) : -1;
    if (size < 0) {
      miss(peer, want, presences);
    } else if (want.type() == Want.Type.BLOCK || size <= Block.INLINE_BYTES) {
      enqueue(peer, want);
    } else {
      presences.add(new Presence(want.cid(), true));
    }
  }

  private void miss(PeerId peer, Want want, List<Presence> presences) {
    if (serving) {
      ledger.update(peer, want, loop.now());
    }
    if (want.sendDontHave()) {
      presences.add(new Presence(want.cid(), false));
    }
  }

  private void post(PeerId peer, List<Presence> presences) {
    if (!presences.isEmpty()) {
      sender.post(peer, Message.ofPresences(presences));
    }
  }

  private void enqueue(PeerId peer, Want want) {
    Delivery delivery = deliveries.computeIfAbsent(peer, unused -> new Delivery());
    if (delivery.queue.size() < Ledger.WANTS_PER_PEER && !want.key().equals(delivery.current)) {
      delivery.queue.put(want.key(), want);
    }
    if (delivery.current == null) {
      waitingForMemory.add(peer);
      deliverInTurn();
    }
  }

  private void deliverInTurn() {
    while (deliveringBytes < ResourceLimits.DELIVERY_BYTES && !waitingForMemory.isEmpty()) {
      PeerId peer = waitingForMemory.iterator().next();
      waitingForMemory.remove(peer);
      deliverNext(peer, requireNonNull(deliveries.get(peer)));
    }
  }

  private void deliverNext(PeerId peer, Delivery delivery) {
    if (delivery.queue.isEmpty()) {
      deliveries.remove(peer);
      return;
    }
    Want want = delivery.queue.values().iterator().next();
    delivery.queue.remove(want.key());
    delivery.current = want.key();
    int size = Math.max(0, storage.sizeOf(want.key()));
    deliveringBytes += size;
    Futures.after(
        storage.read(want.key()).thenCompose(data -> deliver(peer, want, data)),
        () -> {
          deliveringBytes -= size;
          delivery.current = null;
          waitingForMemory.add(peer);
          deliverInTurn();
        });
  }

  private CompletableFuture<Void> deliver(PeerId peer, Want want, Optional<byte[]> data) {
    if (data.isEmpty()) {
      List<Presence> presences = new ArrayList<>();
      miss(peer, want, presences);
      post(peer, presences);
      return CompletableFuture.completedFuture(null);
    }
    Message message = Message.ofBlocks(List.of(Block.of(want.cid(), data.get())));
    return sender.send(peer, MessageSender.Traffic.BLOCKS, message.encode());
  }
}
