package io.startrail.testbed.replay;

import org.jspecify.annotations.Nullable;

/** How the lines of a log with times and peers are read. */
interface Layout {
  /** Null for a line that is well formed but is no read of content, such as a POST or a 404. */
  @Nullable Row parse(String line) throws BadTraceException;
}
