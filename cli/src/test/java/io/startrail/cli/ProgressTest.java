package io.startrail.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private final StringWriter shown = new StringWriter();
  private long nanos;

  private Progress on(boolean isTerminal) {
    return new Progress(new PrintWriter(shown), isTerminal, () -> nanos);
  }

  @Test
  void aLogGetsALineEveryFiveSeconds() {
    Progress progress = on(false);
    for (int second = 0; second < 12; second++) {
      nanos = Duration.ofSeconds(second).toNanos();
      String text = "at " + second;
      progress.update(() -> text);
    }

    assertThat(shown.toString().lines()).containsExactly("at 5", "at 10");
  }

  @Test
  void aTerminalGetsOneLineThatIsClearedAtTheEnd() {
    try (Progress progress = on(true)) {
      progress.stage("longer");
      progress.stage("ok");
    }

    assertThat(shown).hasToString("longer\rok    \r  \r");
  }

  @Test
  void aWaitIsExplainedOnceAndEndsAtItsDeadline() {
    Iterator<Boolean> works = List.of(false, false, true, false).iterator();
    Supplier<String> attempt =
        () -> {
          if (!works.next()) {
            throw Failure.passing("it is busy");
          }
          return "done";
        };

    assertThat(
            new Retries(Duration.ZERO, Duration.ofMinutes(1), on(false)).get(attempt, any -> true))
        .isEqualTo("done");
    assertThatThrownBy(
            () -> new Retries(Duration.ZERO, Duration.ZERO, on(false)).get(attempt, any -> true))
        .hasMessage("it is busy");
    assertThat(shown.toString().lines()).containsExactly("Waiting up to 1m, as it is busy");
  }
}
