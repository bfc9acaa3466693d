package io.startrail.it.harness;

import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneOffset;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** The one way in which these tests wait. */
public final class Wait {
  /** Long enough for a loaded machine. Only a failing test waits it out. */
  public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("it.patience", 90));

  private Wait() {}

  /** For a test of today's counts, which begin again at midnight UTC. */
  public static void untilMidnightIsFar() {
    await("a day that outlasts the test")
        .atMost(Duration.ofMinutes(2))
        .until(() -> LocalTime.now(ZoneOffset.UTC).isBefore(LocalTime.of(23, 58, 40)));
  }

  public static ConditionFactory await(String what) {
    return Awaitility.await(what)
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .pollInSameThread()
        .dontCatchUncaughtExceptions();
  }
}
