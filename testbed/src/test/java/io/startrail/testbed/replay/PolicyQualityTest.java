package io.startrail.testbed.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.testbed.replay.Trace.Request;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyQualityTest {
  private static final Settings ADAPTIVE = Settings.DEFAULTS.with(Options.POLICY, "adaptive");
  private static final int KEYS = 20_000;
  private static final int REQUESTS = 60_000;
  private static final int PHASE = 10_000;

  @ParameterizedTest
  @ValueSource(strings = {"zipf", "shifting", "scans"})
  void adaptiveBeatsLruAtHalfTheFetches(String workload) {
    Trace trace = synthetic(workload);
    Capacity room = Capacity.ofBlocks(500);
    Score adaptive = SpaceReplay.run(trace, room, ADAPTIVE);
    Score lru = Baselines.lru(trace, room);
    assertThat(adaptive.hits()).isBetween(lru.hits(), Baselines.clairvoyant(trace, room).hits());
    assertThat(adaptive.fetches()).isLessThan(lru.fetches() / 2);
  }

  /** The figures come from another simulator. Caffeine's are given because its runs vary. */
  @ParameterizedTest
  @CsvSource({
    " 300, 0.367, 0.098, 0.419, 0.460, 0.559",
    "1200, 0.469, 0.070, 0.516, 0.524, 0.646",
    "3000, 0.517, 0.059, 0.585, 0.571, 0.703"
  })
  void web07MatchesTheReferenceAndAdaptiveMeetsItsTarget(
      int blocks, double window, double fetches, double lru, double caffeine, double optimum)
      throws Exception {
    Trace trace = web07();
    Capacity capacity = Capacity.ofBlocks(blocks);
    Score score =
        SpaceReplay.run(trace, capacity, Settings.DEFAULTS.with(Options.PIN_WATERMARK, "0"));
    assertThat(score.hitRatio()).isCloseTo(window, within(0.0005));
    assertThat(score.fetchRatio()).isCloseTo(fetches, within(0.0005));
    assertThat(Baselines.lru(trace, capacity).hitRatio()).isCloseTo(lru, within(0.0005));
    assertThat(Baselines.clairvoyant(trace, capacity).hitRatio())
        .isCloseTo(optimum, within(0.0005));

    Score adaptive = SpaceReplay.run(trace, capacity, ADAPTIVE);
    double best = Math.max(lru, caffeine);
    assertThat(adaptive.hitRatio()).isGreaterThanOrEqualTo(best - 0.01);
    assertThat(adaptive.fetchRatio()).isLessThanOrEqualTo((1 - best) / 2);
  }

  private static Trace web07() throws Exception {
    Path file = Path.of(System.getenv().getOrDefault("STARTRAIL_WEB07", ""));
    assumeTrue(Files.isRegularFile(file), "STARTRAIL_WEB07 does not name the web07 trace");
    try (InputStream in = Files.newInputStream(file)) {
      return TraceReader.read(in, false);
    }
  }

  private static Trace synthetic(String workload) {
    Random random = new Random(1);
    List<Request> requests = new ArrayList<>();
    for (int i = 0; i < REQUESTS; i++) {
      int key = (int) Math.pow(KEYS, random.nextDouble());
      if (workload.equals("shifting")) {
        key += i / PHASE * PHASE;
      } else if (workload.equals("scans") && i / PHASE % 2 == 1) {
        key = KEYS + i;
      }
      requests.add(new Request(i * 100_000_000L, i, key, 1));
    }
    return new Trace(requests, KEYS + REQUESTS, null, 0);
  }
}
