package io.startrail.testbed;

import java.io.PrintWriter;
import java.time.Duration;

/** A line when a run starts and ends, and one every few seconds in between. */
final class Progress {
  private static final Duration QUIET = Duration.ofSeconds(5);

  private final PrintWriter err;
  private final int runs;
  private final boolean verbose;
  private final long start = System.nanoTime();
  private long lastLine;
  private int run;
  private String subject = "";

  Progress(PrintWriter err, int runs, boolean verbose) {
    this.err = err;
    this.runs = runs;
    this.verbose = verbose;
  }

  void warmingUp() {
    subject = "warm-up";
    say("starting a JVM");
  }

  void begin(String name) {
    subject = "[%d/%d] %s".formatted(++run, runs, name);
    say("starting");
  }

  void update(String state) {
    if (System.nanoTime() - lastLine > QUIET.toNanos()) {
      say(state);
    }
  }

  void log(String line) {
    if (verbose) {
      say(line.replaceAll("\\p{Cc}", " "));
    }
  }

  void say(String state) {
    lastLine = System.nanoTime();
    Duration elapsed = Duration.ofNanos(lastLine - start);
    err.printf("%2d:%02d %s: %s%n", elapsed.toMinutes(), elapsed.toSecondsPart(), subject, state);
    err.flush();
  }
}
