package io.startrail.cli;

import io.startrail.cache.text.Messages;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Shows how far work has got: as one changing line on a terminal, and seldom in a log. */
final class Progress implements AutoCloseable {
  private static final Duration ON_A_TERMINAL = Duration.ofMillis(100);
  private static final Duration IN_A_LOG = Duration.ofSeconds(5);

  private final PrintWriter out;
  private final boolean isTerminal;
  private final LongSupplier nanos;
  private long lastShownNanos;
  private int shownChars;

  Progress(PrintWriter out, boolean isTerminal, LongSupplier nanos) {
    this.out = out;
    this.isTerminal = isTerminal;
    this.nanos = nanos;
    lastShownNanos = nanos.getAsLong();
  }

  /** The text is made only if it is due, so this may be called for every block. */
  synchronized void update(Supplier<String> text) {
    if (nanos.getAsLong() - lastShownNanos >= (isTerminal ? ON_A_TERMINAL : IN_A_LOG).toNanos()) {
      lastShownNanos = nanos.getAsLong();
      if (isTerminal) {
        overwrite(text.get());
      } else {
        line(text.get());
      }
    }
  }

  /** A terminal shows it even if it is not due, since it may be the last for a while. */
  synchronized void stage(String text) {
    if (isTerminal) {
      overwrite(text);
    } else {
      update(() -> text);
    }
  }

  /** A line that stays. */
  synchronized void line(String text) {
    close();
    out.println(Messages.escape(text));
    out.flush();
  }

  /** Clears the changing line. */
  @Override
  public synchronized void close() {
    if (shownChars > 0) {
      overwrite("");
    }
  }

  private void overwrite(String text) {
    out.print(text + " ".repeat(Math.max(0, shownChars - text.length())) + "\r");
    out.flush();
    shownChars = text.length();
  }
}
