package io.startrail.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.agent.Problems.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoggingTest {
  private final List<String> lines = new ArrayList<>();
  private final Log log = new Log(lines::add);
  private final AtomicLong clock = new AtomicLong();
  private final HookFailures failures = new HookFailures(log, clock::get);

  @Test
  void outsideTextStaysOnOneShortLine() {
    log.line("a\nb\033[2J");
    log.line("x".repeat(1_000_000));
    assertThat(lines.get(0)).isEqualTo("startrail: a\\u000ab\\u001b[2J");
    assertThat(lines.get(1)).hasSizeLessThan(1100).endsWith("...");
  }

  @Test
  void theDebugLogIsCappedAndSaysWhatItLeftOut() {
    Log timed = new Log(lines::add, clock::get);
    IntStream.range(0, 80).forEach(i -> timed.line(Log.DEBUG + "a\n" + i));
    timed.line("no debug line");
    clock.set(1_000_000_000);
    timed.line(Log.DEBUG + "later");
    assertThat(lines).hasSize(53);
    assertThat(lines.get(0)).matches("startrail: debug: a.u000a0");
    assertThat(lines.get(51)).endsWith(" 30 lines were left out");
  }

  @Test
  void aProblemIsLoggedAgainOnlyAfterItHasGone() {
    Problems problems = new Problems(log);
    problems.set(Topic.CONFIG, "a");
    problems.set(Topic.CONFIG, List.of("a", "b"));
    problems.clear(Topic.CONFIG);
    problems.set(Topic.CONFIG, "a");
    assertThat(lines).containsExactly("startrail: a", "startrail: b", "startrail: a");
    assertThat(problems.all()).containsExactly("a");
  }

  @Test
  void aFloodOfProblemsIsCutShort() {
    new Problems(log).set(Topic.DENYLIST, IntStream.range(0, 90).mapToObj(i -> "" + i).toList());
    assertThat(lines).hasSize(21).last().asString().contains("70 more");
  }

  @Test
  void everyHookFailureCountsAndOneAMinuteIsLogged() {
    for (int i = 0; i < 1000; i++) {
      failures.record("the DHT hook", new IllegalStateException("boom"));
    }
    assertThat(lines).singleElement().asString().contains("the DHT hook", "boom");

    clock.addAndGet(Duration.ofMinutes(1).toNanos());
    failures.report();
    assertThat(lines).hasSize(2).last().asString().contains("1000 so far");
    assertThat(failures.count()).isEqualTo(1000);
  }

  @Test
  void aNetworkThreadLeavesTheLineToANodesThread() {
    failures.reporterJoined();
    failures.record("the DHT hook", new IllegalStateException());
    assertThat(lines).isEmpty();
    failures.report();
    assertThat(lines).hasSize(1);
  }
}
