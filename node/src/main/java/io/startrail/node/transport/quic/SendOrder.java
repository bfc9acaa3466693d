package io.startrail.node.transport.quic;

import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamPriority;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Gives a connection's streams their priorities. Those with little queued go first, and those with
 * much follow in the order in which they were written. Left alone, QUIC would share the link among
 * all queued blocks, and on a slow link none could be used until nearly all had come.
 */
final class SendOrder {
  private static final int LOWEST = 127;

  private final Set<QuicStreamChannel> bulk = new LinkedHashSet<>();

  /** The stream has something to send. */
  void place(QuicStreamChannel stream, boolean isBulk) {
    if (!isBulk) {
      remove(stream);
      setUrgency(stream, 0);
    } else if (bulk.add(stream)) {
      int urgency = 0;
      for (QuicStreamChannel each : bulk) {
        setUrgency(each, Math.min(++urgency, LOWEST));
      }
    }
  }

  void remove(QuicStreamChannel stream) {
    bulk.remove(stream);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It fails only for a stream that has ended.
  private static void setUrgency(QuicStreamChannel stream, int urgency) {
    QuicStreamPriority now = stream.priority();
    if (now == null || now.urgency() != urgency) {
      stream.updatePriority(new QuicStreamPriority(urgency, false));
    }
  }
}
