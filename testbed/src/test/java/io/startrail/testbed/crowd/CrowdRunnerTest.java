package io.startrail.testbed.crowd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.startrail.testbed.report.Comparison;
import io.startrail.testbed.report.Measure;
import io.startrail.testbed.report.Outcome;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CrowdRunnerTest {
  private static final List<CrowdArm> ARMS = List.of(CrowdArm.MIRROR, CrowdArm.SITE);

  @TempDir Path directory;
  private final List<String> started = new ArrayList<>();
  private final StringWriter progress = new StringWriter();
  private String broken = "";

  @Test
  void aResumedRunRepeatsOnlyWhatBrokeOffAndReportsItAll() throws Exception {
    Path file = directory.resolve("trials.jsonl");
    broken = "site 1";
    assertThatThrownBy(() -> run(TrialJournal.empty(file), Map.of()))
        .hasMessageContaining("--resume");
    assertThat(started).containsExactly("mirror 1", "site 1", "mirror 2", "site 2");
    assertThat(progress.toString()).contains("first-site-seed1 broke off", "no Kubo");

    started.clear();
    broken = "";
    List<Comparison> resumed = run(TrialJournal.resume(file), Map.of());

    assertThat(started).containsExactly("site 1");
    assertThat(resumed.get(1).arms().get(1).outcomes())
        .containsExactly(outcome(CrowdArm.SITE, 1, 2), outcome(CrowdArm.SITE, 2, 2));
    assertThat(resumed).isEqualTo(run(TrialJournal.empty(file), Map.of()));
  }

  @Test
  void trialsWithOtherSettingsAreNotReused() throws Exception {
    Path file = directory.resolve("trials.jsonl");
    run(TrialJournal.resume(file), Map.of());
    run(TrialJournal.resume(file), Map.of("Fetch.TakeTurns", "false"));

    assertThat(started).hasSize(8);
  }

  @Test
  void aLineThatWasCutShortIsNamed() throws Exception {
    Path file = Files.writeString(directory.resolve("trials.jsonl"), "{\"trial\":{\"vari");

    assertThatThrownBy(() -> TrialJournal.resume(file)).hasMessageContaining("line 1 of " + file);
  }

  private List<Comparison> run(TrialJournal journal, Map<String, String> settings)
      throws Exception {
    Programs programs = new Programs(directory, directory, null, settings);
    return new CrowdRunner(programs, journal, null, new PrintWriter(progress))
        .run(List.of(new TwoVariants()), ARMS, List.of(1L, 2L), 1);
  }

  private static Outcome outcome(CrowdArm arm, long seed, int turn) {
    return new Outcome(
        seed,
        Map.of(Measure.P95_MILLIS, turn + 0.5),
        List.of(1.0, 2.0),
        List.of(),
        Map.of(arm.label(), seed));
  }

  private final class TwoVariants extends Workload {
    @Override
    List<Variant> variants() {
      return List.of(new Variant("first", "the first"), new Variant("second", "the second"));
    }

    @Override
    KuboTrial trial(TrialInputs inputs) {
      String name = inputs.arm().label() + " " + inputs.seed();
      started.add(name);
      return new KuboTrial() {
        private int turn;

        @Override
        public void prepare() throws IOException {
          if (++turn == 2 && name.equals(broken)) {
            throw new IOException("no Kubo");
          }
        }

        @Override
        public Outcome run() {
          return outcome(inputs.arm(), inputs.seed(), turn);
        }

        @Override
        public void close() {}
      };
    }
  }
}
