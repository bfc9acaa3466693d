package io.startrail.testbed.swarm;

import java.util.concurrent.TimeUnit;

/** Milliseconds of scenario time since it was made. */
final class ScenarioClock {
  private final long start = System.nanoTime();
  private final double timeScale;

  ScenarioClock(double timeScale) {
    this.timeScale = timeScale;
  }

  double millis() {
    return realNanos() * timeScale / 1e6;
  }

  long realNanos() {
    return System.nanoTime() - start;
  }

  void sleepUntil(long millis) throws InterruptedException {
    TimeUnit.NANOSECONDS.sleep(Math.round(millis * 1e6 / timeScale) - realNanos());
  }
}
