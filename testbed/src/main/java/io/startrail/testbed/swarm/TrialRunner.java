package io.startrail.testbed.swarm;

import io.netty.channel.EventLoopGroup;
import io.startrail.bitswap.Cid;
import io.startrail.testbed.plan.Parameter;
import io.startrail.testbed.plan.Plan;
import io.startrail.testbed.plan.Trial;
import io.startrail.testbed.report.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/** Runs one trial from an empty directory to its outcome. */
final class TrialRunner {
  /** What the last requests set off, such as announcements and prefetching, counts as traffic. */
  private static final long TAIL_MILLIS = 5_000;

  private static final int MOST_SAMPLES = 200;

  private final Trial trial;
  private final Plan plan;
  private final Duration timeout;
  private final double timeScale;
  private final Consumer<String> progress;

  TrialRunner(Trial trial, double timeScale, Consumer<String> progress) {
    this.trial = trial;
    this.plan = trial.plan();
    this.timeout = trial.setup().time(Parameter.TIMEOUT);
    this.timeScale = timeScale;
    this.progress = progress;
  }

  Outcome run(Path directory, EventLoopGroup loops) throws IOException, InterruptedException {
    try (ModelSwarm swarm = new ModelSwarm(trial, timeScale, loops)) {
      progress.accept("starting " + plan.peers().size() + " nodes");
      swarm.start(plan.peers(), trial.settings(), directory);
      progress.accept("publishing");
      List<List<Cid>> items = new Preparation(swarm).prepare(plan.content());
      swarm.network().start();
      ScenarioClock clock = new ScenarioClock(timeScale);
      Meter meter = new Meter(swarm, plan, clock);
      try (StepRunner runner =
          new StepRunner(swarm, items, plan.content().files(), timeout, clock)) {
        play(runner, meter, clock);
        return meter.finish(trial.seed(), runner.latencies());
      }
    }
  }

  private void play(StepRunner runner, Meter meter, ScenarioClock clock)
      throws IOException, InterruptedException {
    Queue<Plan.Step> steps = new ArrayDeque<>(plan.steps());
    long requests = plan.requests();
    long longest = plan.steps().get(steps.size() - 1).millis() + timeout.toMillis();
    long period = longest / MOST_SAMPLES;
    long end = Long.MAX_VALUE;
    for (long tick = 0; tick < end; tick += period) {
      while (!steps.isEmpty() && steps.element().millis() < tick) {
        clock.sleepUntil(steps.element().millis());
        runner.start(steps.remove());
      }
      clock.sleepUntil(tick);
      meter.sample();
      progress.accept(runner.latencies().count() + " of " + requests + " requests");
      if (runner.finished(requests) && steps.isEmpty()) {
        end = Math.min(end, tick + TAIL_MILLIS);
      } else if (tick > longest + Duration.ofMinutes(1).toMillis() * timeScale) {
        throw new IOException("some requests neither ended nor timed out");
      }
    }
  }
}
