package io.startrail.cache;

/** As {@link io.startrail.cache.run.Ticker}, which replaces it. */
@FunctionalInterface
public interface Ticker extends io.startrail.cache.run.Ticker {
  static Ticker system(double speed) {
    io.startrail.cache.run.Ticker clock = io.startrail.cache.run.Ticker.system(speed);
    return new Ticker() {
      @Override
      public long nanos() {
        return clock.nanos();
      }

      @Override
      public long toRealNanos(long nanos) {
        return clock.toRealNanos(nanos);
      }
    };
  }
}
