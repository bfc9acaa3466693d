package io.startrail.agent;

import java.lang.instrument.Instrumentation;
import org.jspecify.annotations.Nullable;

/** The {@code -javaagent} entry point. Anything thrown from here would abort the JVM. */
public final class Premain {
  private Premain() {}

  public static void premain(@Nullable String argument, Instrumentation instrumentation) {
    try {
      Agent.attach(argument, instrumentation);
    } catch (Throwable e) {
      Log.STDERR.line("cannot attach, so the program runs without the cache: " + e);
    }
  }
}
