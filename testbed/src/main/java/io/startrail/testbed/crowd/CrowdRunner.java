package io.startrail.testbed.crowd;

import io.startrail.testbed.report.Comparison;
import io.startrail.testbed.report.Outcome;
import io.startrail.testbed.report.Runs;
import io.startrail.testbed.swarm.Scratch;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Runs every arm against every crowd for every seed. */
public final class CrowdRunner {
  private record Key(Crowd crowd, CrowdArm arm, long seed) {}

  private final Programs programs;
  private final @Nullable Path keepUnder;
  private final PrintWriter progress;

  /** Building a network takes a core, and a crowd next to none, so only crowds overlap. */
  private final Semaphore building = new Semaphore(1, true);

  public CrowdRunner(Programs programs, @Nullable Path keepUnder, PrintWriter progress) {
    this.programs = programs;
    this.keepUnder = keepUnder;
    this.progress = progress;
  }

  public List<Comparison> run(List<Crowd> crowds, List<CrowdArm> arms, List<Long> seeds, int jobs)
      throws IOException, InterruptedException {
    ExecutorService pool = Executors.newFixedThreadPool(jobs);
    try {
      Map<Key, Future<Outcome>> outcomes = new HashMap<>();
      for (long seed : seeds) {
        for (Crowd crowd : crowds) {
          for (CrowdArm arm : arms) {
            Key key = new Key(crowd, arm, seed);
            outcomes.put(key, pool.submit(() -> trial(key)));
          }
        }
      }
      List<Comparison> comparisons = new ArrayList<>();
      for (Crowd crowd : crowds) {
        List<Runs> runs = new ArrayList<>();
        for (CrowdArm arm : arms) {
          List<Outcome> ofArm = new ArrayList<>();
          for (long seed : seeds) {
            ofArm.add(Objects.requireNonNull(outcomes.get(new Key(crowd, arm, seed))).get());
          }
          runs.add(new Runs(arm.label(), ofArm));
        }
        comparisons.add(new Comparison(crowd.description(), runs));
      }
      return comparisons;
    } catch (ExecutionException e) {
      throw new IOException("a trial broke off: " + e.getCause(), e);
    } finally {
      pool.shutdownNow();
    }
  }

  private Outcome trial(Key key) throws IOException, InterruptedException {
    String name = key.crowd().name() + "-" + key.arm().label() + "-seed" + key.seed() + "-";
    Path directory =
        keepUnder == null
            ? Files.createTempDirectory(name)
            : Files.createTempDirectory(keepUnder.toAbsolutePath(), name);
    try (CrowdTrial trial =
        new CrowdTrial(programs, key.crowd(), key.arm(), key.seed(), directory)) {
      building.acquire();
      try {
        trial.prepare();
      } finally {
        building.release();
      }
      Outcome outcome = trial.run();
      progress.printf(
          "%s, %s, seed %d: %s%n",
          key.crowd().name(), key.arm().label(), key.seed(), outcome.summary());
      progress.flush();
      return outcome;
    } finally {
      if (keepUnder == null) {
        Scratch.delete(directory);
      }
    }
  }
}
