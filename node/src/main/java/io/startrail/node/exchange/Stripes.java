package io.startrail.node.exchange;

import io.startrail.node.net.PeerInfo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The streams of one lane to one peer. Kubo lets a new stream carry 256 KiB, and needs four round
 * trips to widen that for a file of 3 MB. So large messages of blocks go side by side, each on a
 * stream with a window of its own. All other messages share one stream, and keep their order.
 */
final class Stripes {
  /** Kubo asks for ten leaves at once. */
  private static final int MAX_BULK_STREAMS = 12;

  private static final int MIN_BULK_BYTES = 64 << 10;

  private final Supplier<Outbox> newOutbox;
  private final int maxBytes;
  private final Outbox ordered;
  private final List<Outbox> bulk = new ArrayList<>(0);

  Stripes(Supplier<Outbox> newOutbox, int maxBytes) {
    this.newOutbox = newOutbox;
    this.maxBytes = maxBytes;
    this.ordered = newOutbox.get();
  }

  CompletableFuture<Void> send(byte[] frame, PeerInfo receiver) {
    long queued = ordered.bytes() + bulk.stream().mapToLong(Outbox::bytes).sum();
    if (queued + frame.length > maxBytes) {
      return CompletableFuture.failedFuture(new IOException("too much is queued for the peer"));
    }
    // Nabu keeps every stream open, and the embedded node widens its windows at once.
    boolean striped =
        frame.length >= MIN_BULK_BYTES
            && !receiver.mayBeNabu()
            && !receiver.isEmbeddedNode()
            && Contents.of(frame).onlyBlocks();
    return (striped ? freest() : ordered).send(frame);
  }

  /** Of the idle streams the oldest is taken, whose window has had the most time to grow. */
  private Outbox freest() {
    if (bulk.size() < MAX_BULK_STREAMS && bulk.stream().allMatch(outbox -> outbox.bytes() > 0)) {
      bulk.add(newOutbox.get());
    }
    return bulk.stream().min(Comparator.comparingLong(Outbox::bytes)).orElseThrow();
  }

  /** Closes idle streams and resets stalled ones. Returns whether none is left. */
  boolean sweep() {
    // Over a copy, as a reset runs callbacks that may send.
    for (Outbox outbox : List.copyOf(bulk)) {
      if (outbox.sweep()) {
        bulk.remove(outbox);
      }
    }
    return ordered.sweep() && bulk.isEmpty();
  }
}
