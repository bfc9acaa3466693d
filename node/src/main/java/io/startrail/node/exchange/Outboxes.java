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

/** Each peer's lanes. A lane has its own streams, so wants never wait behind blocks. */
final class Outboxes {
  private static final Duration SWEEP_PERIOD = Duration.ofSeconds(2);

  enum Lane {
    CONTROL(1 << 20),
    BLOCKS(Message.MAX_BYTES),
    RAW(4 * Message.MAX_BYTES);

    private final int maxBytes;

    Lane(int maxBytes) {
      this.maxBytes = maxBytes;
    }
  }

  private record Key(PeerId peer, Lane lane) {}

  private final Loop loop;
  private final Swarm swarm;
  private final Protocol.Receiver receiver;
  private final Map<Key, Stripes> outboxes = new HashMap<>();

  Outboxes(Loop loop, Swarm swarm, Protocol.Receiver receiver) {
    this.loop = loop;
    this.swarm = swarm;
    this.receiver = receiver;
    loop.every(SWEEP_PERIOD, this::sweep);
  }

  CompletableFuture<Void> send(PeerId peer, Lane lane, byte[] frame) {
    return outboxes
        .computeIfAbsent(
            new Key(peer, lane),
            key -> new Stripes(() -> new Outbox(loop, swarm, peer, receiver), lane.maxBytes))
        .send(frame, swarm.infoOf(peer));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Wants are repeated, which makes up for a loss.
  void post(PeerId peer, Message control) {
    send(peer, Lane.CONTROL, control.encode());
  }

  // Over a copy, as a reset runs callbacks that may send.
  private void sweep() {
    new HashMap<>(outboxes)
        .forEach(
            (key, stripes) -> {
              if (stripes.sweep()) {
                outboxes.remove(key);
              }
            });
  }
}
