package io.startrail.cache.run;

import io.startrail.cache.settings.Options;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Lines for the operator's log. */
public final class CacheLog {
  private final LiveSettings settings;
  private final Consumer<String> out;

  public CacheLog(LiveSettings settings, Consumer<String> out) {
    this.settings = settings;
    this.out = out;
  }

  public void info(String line) {
    out.accept(line);
  }

  /** The line is built only if the {@code Debug} option is on. */
  public void debug(Supplier<String> line) {
    if (settings.get(Options.DEBUG)) {
      out.accept("debug: " + line.get());
    }
  }
}
