package io.startrail.cache.run;

import io.startrail.cache.report.Event;
import io.startrail.cache.report.Stats;
import java.util.function.Consumer;

/** Counts the errors that the {@link Loop} caught. It logs the first few, and so floods no log. */
public record SurvivedErrors(Stats stats, Consumer<String> log) implements Consumer<Throwable> {
  private static final int MOST_LOGGED = 10;

  @Override
  public void accept(Throwable error) {
    stats.count(Event.ERROR);
    if (stats.get(Event.ERROR) <= MOST_LOGGED) {
      StackTraceElement[] trace = error.getStackTrace();
      log.accept("the cache survived " + error + (trace.length > 0 ? " at " + trace[0] : ""));
    }
  }
}
