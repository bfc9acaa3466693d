package io.startrail.common;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the log lines of the agent and the node to standard error, each after its time in UTC. */
public final class LogLines {
  private static final DateTimeFormatter TO_THE_MILLISECOND =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

  /** systemd's journal stamps each line itself. */
  private static final boolean GO_TO_JOURNAL =
      isJournal(System.getenv("JOURNAL_STREAM"), "/proc/self/fd/2");

  private LogLines() {}

  public static void print(String line) {
    System.err.println(GO_TO_JOURNAL ? line : stamped(Instant.now(), line));
  }

  static String stamped(Instant time, String line) {
    return TO_THE_MILLISECOND.format(time) + " " + line;
  }

  /**
   * systemd's variable holds the device and the inode of its stream. That it is set proves nothing,
   * as a desktop's terminals inherit it, and so does a command whose output goes to a file.
   */
  static boolean isJournal(@Nullable String variable, String stream) {
    if (variable == null) {
      return false;
    }
    try {
      Map<String, Object> file = Files.readAttributes(Path.of(stream), "unix:dev,ino");
      return variable.equals(file.get("dev") + ":" + file.get("ino"));
    } catch (IOException | UnsupportedOperationException | SecurityException cannotTell) {
      return false;
    }
  }
}
