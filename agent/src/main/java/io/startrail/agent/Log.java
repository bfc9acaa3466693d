package io.startrail.agent;

import io.startrail.cache.text.Messages;
import io.startrail.common.LogLines;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Writes the agent's log lines. It uses no logging library, so as not to interfere with the host's.
 */
final class Log {
  static final Log STDERR = new Log(LogLines::print);

  /** Starts a line of the debug log. Peers decide how many there are, so their rate is capped. */
  static final String DEBUG = "debug: ";

  private static final int MAX_CHARS = 1000;
  private static final int DEBUG_LINES_PER_SECOND = 50;
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  private final Consumer<String> sink;
  private final LongSupplier nanos;
  private long secondStart;
  private long debugLines;

  Log(Consumer<String> sink) {
    this(sink, System::nanoTime);
  }

  Log(Consumer<String> sink, LongSupplier nanos) {
    this.sink = sink;
    this.nanos = nanos;
    secondStart = nanos.getAsLong();
  }

  void line(String text) {
    if (text.startsWith(DEBUG)) {
      debug(text.substring(DEBUG.length()));
    } else {
      sink.accept("startrail: " + clean(text));
    }
  }

  private synchronized void debug(String text) {
    long now = nanos.getAsLong();
    if (now - secondStart >= SECOND) {
      if (debugLines > DEBUG_LINES_PER_SECOND) {
        writeDebug((debugLines - DEBUG_LINES_PER_SECOND) + " lines were left out");
      }
      secondStart = now;
      debugLines = 0;
    }
    if (++debugLines <= DEBUG_LINES_PER_SECOND) {
      writeDebug(clean(text));
    }
  }

  private void writeDebug(String text) {
    sink.accept("startrail: " + DEBUG + text);
  }

  /**
   * Escapes and shortens text, so that a file or a peer cannot forge a line or send terminal codes.
   */
  static String clean(String text) {
    String escaped = Messages.escape(text);
    return escaped.length() > MAX_CHARS ? escaped.substring(0, MAX_CHARS) + "..." : escaped;
  }

  /** The exception and where it was thrown, on one line. */
  static String describe(Throwable cause) {
    StackTraceElement[] trace = cause.getStackTrace();
    return cause
        + (trace.length == 0 ? "" : " at " + trace[0])
        + (cause.getCause() == null ? "" : ", caused by " + cause.getCause());
  }
}
