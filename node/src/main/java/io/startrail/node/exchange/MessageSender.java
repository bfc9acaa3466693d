package io.startrail.node.exchange;

import io.startrail.bitswap.Message;
import io.startrail.bitswap.PeerId;
import io.startrail.node.loop.Loop;
import io.startrail.node.net.Protocol;
import io.startrail.node.net.Swarm;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Sends Bitswap messages to peers. Each kind of traffic to a peer has its own streams and its own
 * limit on queued bytes, so wants never wait behind blocks.
 */
final class MessageSender {
  private static final Duration SWEEP_PERIOD = Duration.ofSeconds(2);

  enum Traffic {
    /** Wants, cancels and presences. */
    CONTROL(1 << 20),
    /** Blocks from the node's own store. */
    BLOCKS(Message.MAX_BYTES),
    /** Messages that an agent has encoded. */
    RAW(4 * Message.MAX_BYTES);

    private final int maxBytes;

    Traffic(int maxBytes) {
      this.maxBytes = maxBytes;
    }
  }

  private record Key(PeerId peer, Traffic traffic) {}

  private final Loop loop;
  private final Swarm swarm;
  private final Protocol.Receiver receiver;
  private final Map<Key, StreamPool> pools = new HashMap<>();

  MessageSender(Loop loop, Swarm swarm, Protocol.Receiver receiver) {
    this.loop = loop;
    this.swarm = swarm;
    this.receiver = receiver;
    loop.every(SWEEP_PERIOD, this::sweep);
  }

  CompletableFuture<Void> send(PeerId peer, Traffic traffic, byte[] message) {
    return send(peer, traffic, Frame.of(message));
  }

  CompletableFuture<Void> send(PeerId peer, Traffic traffic, Frame frame) {
    return pools
        .computeIfAbsent(
            new Key(peer, traffic),
            key ->
                new StreamPool(
                    () -> new MessageQueue(loop, swarm, peer, receiver), traffic.maxBytes))
        .send(frame, swarm.infoOf(peer));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Wants are repeated, which makes up for a loss.
  void post(PeerId peer, Message control) {
    send(peer, Traffic.CONTROL, control.encode());
  }

  private void sweep() {
    // A reset runs callbacks that may send, so this goes over a copy.
    new HashMap<>(pools)
        .forEach(
            (key, pool) -> {
              if (pool.sweep()) {
                pools.remove(key);
              }
            });
  }
}
