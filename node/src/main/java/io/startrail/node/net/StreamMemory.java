package io.startrail.node.net;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What peers make all of a node's streams hold: unfinished frames, and replies that they have not
 * read. Over the limit, the stream that has gone longest without progress is reset.
 */
final class StreamMemory {
  private final long limit;
  private final Map<Stream, Long> stalestFirst = new LinkedHashMap<>();
  private long total;

  StreamMemory(long limit) {
    this.limit = limit;
  }

  /** The stream has made progress, and now holds this much. */
  void update(Stream stream, long bytes) {
    Long before = stalestFirst.remove(stream);
    total += bytes - (before == null ? 0 : before);
    if (bytes > 0) {
      stalestFirst.put(stream, bytes);
    }
  }

  void enforceLimit() {
    while (total > limit) {
      Stream stalest = stalestFirst.keySet().iterator().next();
      update(stalest, 0);
      stalest.reset("the node holds too many unfinished messages");
    }
  }
}
