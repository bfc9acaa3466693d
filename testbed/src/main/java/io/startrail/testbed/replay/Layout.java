package io.startrail.testbed.replay;

import org.jspecify.annotations.Nullable;

/** How the lines of a log with times and peers are read. */
interface Layout {
  /** One request of a log, as text. The size is 0 where the log gives none. */
  record Row(long nanos, String peer, String target, int size) {}

  /** Null for a line that is well formed but is no read of content, such as a POST or a 404. */
  @Nullable Row parse(String line) throws BadTraceException;
}
