package io.startrail.node.net;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Bounds the memory that peers can tie up across all of a node's streams: unfinished messages, and
 * replies that they have not read. Over the limit, the stream that has gone longest without
 * progress is reset.
 */
final class StreamMemory {
  private final long limit;
  private final Map<MessageStream, Long> stalestFirst = new LinkedHashMap<>();
  private long total;

  StreamMemory(long limit) {
    this.limit = limit;
  }

  /** The stream has made progress, and now holds this much. */
  void update(MessageStream stream, long bytes) {
    Long before = stalestFirst.remove(stream);
    total += bytes - (before == null ? 0 : before);
    if (bytes > 0) {
      stalestFirst.put(stream, bytes);
    }
  }

  void enforceLimit() {
    while (total > limit) {
      MessageStream stalest = stalestFirst.keySet().iterator().next();
      update(stalest, 0);
      stalest.reset("the node holds too many unfinished messages");
    }
  }
}
