package io.startrail.node.exchange;

import io.startrail.node.net.PeerInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The streams that carry one kind of traffic to one peer.
 *
 * <p>Kubo lets a new stream carry 256 KiB, and widens that window once a round trip, so one stream
 * needs four round trips to open up for a file of 3 MB. Large messages that hold only blocks are
 * therefore spread over several streams, each with a window of its own. All other messages share
 * one, and keep their order.
 */
final class StreamPool {
  /** Kubo asks for ten leaves at once. */
  private static final int MAX_BULK_STREAMS = 12;

  private static final int MIN_BULK_BYTES = 64 << 10;

  private final Supplier<MessageQueue> newQueue;
  private final int maxBytes;
  private final MessageQueue ordered;
  private final List<MessageQueue> bulk = new ArrayList<>(0);

  StreamPool(Supplier<MessageQueue> newQueue, int maxBytes) {
    this.newQueue = newQueue;
    this.maxBytes = maxBytes;
    this.ordered = newQueue.get();
  }

  CompletableFuture<Void> send(Frame frame, PeerInfo receiver) {
    long queued = ordered.bytes() + bulk.stream().mapToLong(MessageQueue::bytes).sum();
    if (queued + frame.length() > maxBytes) {
      return frame.refuse("too much is queued for the peer");
    }
    // Nabu never closes a stream, so more would pile up. The embedded node gains nothing from
    // them, as it widens its windows at once.
    boolean spread =
        frame.length() >= MIN_BULK_BYTES
            && !receiver.mayBeNabu()
            && !receiver.isEmbeddedNode()
            && frame.contents().onlyBlocks();
    return (spread ? leastBusy() : ordered).send(frame);
  }

  /** Of the idle streams the oldest is taken, whose window has had the most time to grow. */
  private MessageQueue leastBusy() {
    if (bulk.size() < MAX_BULK_STREAMS && bulk.stream().allMatch(queue -> queue.bytes() > 0)) {
      bulk.add(newQueue.get());
    }
    return bulk.stream().min(Comparator.comparingLong(MessageQueue::bytes)).orElseThrow();
  }

  /** Closes idle streams and resets stalled ones. Returns whether none is left. */
  boolean sweep() {
    // A reset runs callbacks that may send, so this goes over a copy.
    for (MessageQueue queue : List.copyOf(bulk)) {
      if (queue.sweep()) {
        bulk.remove(queue);
      }
    }
    return ordered.sweep() && bulk.isEmpty();
  }
}
