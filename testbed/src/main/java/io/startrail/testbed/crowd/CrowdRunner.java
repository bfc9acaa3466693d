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
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Runs every arm against every workload for every seed, skipping trials that are in the journal.
 */
public final class CrowdRunner {
  private final Programs programs;
  private final TrialJournal journal;
  private final @Nullable Path keepUnder;
  private final PrintWriter progress;

  /**
   * Networks are built one at a time, as that takes a whole core. Crowds take far less, and may
   * overlap.
   */
  private final Semaphore building = new Semaphore(1, true);

  public CrowdRunner(
      Programs programs, TrialJournal journal, @Nullable Path keepUnder, PrintWriter progress) {
    this.programs = programs;
    this.journal = journal;
    this.keepUnder = keepUnder;
    this.progress = progress;
  }

  /** A trial that breaks off fails the run, once the others have had their turn. */
  public List<Comparison> run(
      List<Workload> workloads, List<CrowdArm> arms, List<Long> seeds, int jobs)
      throws IOException, InterruptedException {
    List<Callable<Boolean>> trials = new ArrayList<>();
    for (long seed : seeds) {
      for (Workload workload : workloads) {
        for (CrowdArm arm : arms) {
          if (workload.variants().stream()
              .anyMatch(variant -> journal.find(key(variant, arm, seed)).isEmpty())) {
            trials.add(() -> completes(workload, arm, seed));
          }
        }
      }
    }
    ExecutorService pool = Executors.newFixedThreadPool(jobs);
    try {
      for (Future<Boolean> trial : pool.invokeAll(trials)) {
        if (!trial.get()) {
          throw new IOException("a trial broke off; --resume runs only what is missing");
        }
      }
    } catch (ExecutionException e) {
      throw new IOException("a trial broke off: " + e.getCause(), e);
    } finally {
      pool.shutdownNow();
    }
    List<Comparison> comparisons = new ArrayList<>();
    for (Workload workload : workloads) {
      for (Workload.Variant variant : workload.variants()) {
        List<Runs> runs = arms.stream().map(arm -> runs(variant, arm, seeds)).toList();
        comparisons.add(new Comparison(variant.description(), runs, workload.baselines(arms)));
      }
    }
    return comparisons;
  }

  private Runs runs(Workload.Variant variant, CrowdArm arm, List<Long> seeds) {
    return new Runs(
        arm.label(),
        seeds.stream().map(seed -> journal.find(key(variant, arm, seed)).orElseThrow()).toList());
  }

  private boolean completes(Workload workload, CrowdArm arm, long seed)
      throws IOException, InterruptedException {
    String name = workload.name() + "-" + arm.label() + "-seed" + seed;
    Path directory =
        keepUnder == null
            ? Files.createTempDirectory(name + "-")
            : Files.createTempDirectory(keepUnder.toAbsolutePath(), name + "-");
    try (KuboTrial trial = workload.trial(new TrialInputs(programs, arm, seed, directory))) {
      for (Workload.Variant variant : workload.variants()) {
        measure(trial, key(variant, arm, seed));
      }
      return true;
    } catch (IOException | RuntimeException e) {
      say(name + " broke off: " + e);
      return false;
    } finally {
      if (keepUnder == null) {
        Scratch.delete(directory);
      }
    }
  }

  private void measure(KuboTrial trial, TrialJournal.Key key)
      throws IOException, InterruptedException {
    building.acquire();
    long start = System.nanoTime();
    try {
      trial.prepare();
    } finally {
      building.release();
    }
    long prepared = System.nanoTime();
    Outcome outcome = trial.run();
    journal.add(key, outcome);
    say(
        "%s, %s, seed %d: %s (built in %.0f s, ran %.0f s)"
            .formatted(
                key.variant(),
                key.arm(),
                key.seed(),
                outcome.summary(),
                (prepared - start) / 1e9,
                (System.nanoTime() - prepared) / 1e9));
  }

  private TrialJournal.Key key(Workload.Variant variant, CrowdArm arm, long seed) {
    return new TrialJournal.Key(variant.name(), arm.label(), seed, programs.settings());
  }

  private void say(String line) {
    progress.println(line);
    progress.flush();
  }
}
