package io.startrail.cache.run;

/** Monotonic time for windows, deadlines and back-off. It starts at zero or above. */
@FunctionalInterface
public interface Ticker {
  long nanos();

  /** How long a thread must really wait for this much of the ticker's time to pass. */
  default long toRealNanos(long nanos) {
    return nanos;
  }

  /** The system's clock, sped up by a factor: 1 everywhere but in a time-scaled benchmark. */
  static Ticker system(double speed) {
    long origin = System.nanoTime();
    return new Ticker() {
      @Override
      public long nanos() {
        return (long) ((System.nanoTime() - origin) * speed);
      }

      @Override
      public long toRealNanos(long nanos) {
        return (long) (nanos / speed);
      }
    };
  }
}
