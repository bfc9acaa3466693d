package io.startrail.agent;

import io.startrail.cache.text.Messages;
import java.util.function.Consumer;

/** Writes single lines. No logging library, since the host owns that choice. */
final class Log {
  static final Log STDERR = new Log(line -> System.err.println(line));

  private static final int MAX_CHARS = 1000;

  private final Consumer<String> sink;

  Log(Consumer<String> sink) {
    this.sink = sink;
  }

  void line(String text) {
    sink.accept("startrail: " + clean(text));
  }

  /** Text from a file or a peer must not start a new line or steer a terminal. */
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
