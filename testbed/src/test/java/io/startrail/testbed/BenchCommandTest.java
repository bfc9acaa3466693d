package io.startrail.testbed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.startrail.testbed.plan.Arm;
import io.startrail.testbed.plan.Parameter;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class BenchCommandTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          crowd                               | no scenario 'crowd'; choose from steady, adoption
          steady --nodes 3                    | --nodes takes a whole number, from 8 to 1000
          steady --latency 100                | --latency takes a duration such as 100ms
          steady --crowd 5                    | steady has no --crowd; it takes --nodes
          steady --data-set 1MB               | --data-set must hold from 1 to 100000 files
          steady --time-scale NaN             | a time scale is from 0.1 to 100
          steady --arm-time-scale share=2     | no arm 'share'; choose from plain, thesis, startrail
          steady --shrink 0                   | --shrink takes 1 or more
          steady --shrink 1000                | --shrink is too large: --block-size
          steady --arms fast                  | no arm 'fast'; choose from plain, thesis
          steady --variants light             | choose from uniform, pareto, files
          steady --set Prefetch=false         | no option 'Prefetch'
          steady --set Prefetch.Enabled=maybe | Prefetch.Enabled cannot be 'maybe'; allowed: true
          steady --set Mode=off               | --set cannot change Mode
          churn --uptime 1s                   | nobody makes a request
          """)
  void badArgumentsAreRefusedBeforeAnythingRuns(String arguments, String message) {
    StringWriter err = new StringWriter();
    CommandLine command = new CommandLine(new BenchCommand()).setErr(new PrintWriter(err));

    assertThat(command.execute(arguments.split(" ", -1))).isEqualTo(2);
    assertThat(err.toString()).contains(message);
  }

  @Test
  void overridesReachTheStartrailArmAndItsAblationsOnly() {
    List<Arm> arms = parse("steady --ablate --set popularity.policy=adaptive").arms();

    assertThat(Choices.listed(arms, Arm::name))
        .isEqualTo(
            "plain, thesis, startrail, no-prefetch, no-ranking, no-redial, no-turns,"
                + " no-copy-limit, no-extras, window, share");
    assertThat(arms.get(1).settings()).doesNotContainKey("Popularity.Policy");
    assertThat(arms.get(3).settings())
        .containsOnly(entry("Popularity.Policy", "adaptive"), entry("Prefetch.Enabled", "false"));
  }

  @Test
  void swarmsWithoutAgentsAreRunOncePerSeed() {
    assertThat(parse("adoption --seed 1,2").runs()).hasSize(2 * (1 + 4 + 4));
    assertThat(parse("adoption --variants 0,30 --arms startrail").runs()).hasSize(2);
  }

  @Test
  void anArmMayHaveItsOwnTimeScale() {
    assertThat(parse("churn --time-scale 2 --arm-time-scale plain=8").runs())
        .extracting(Experiment.Run::timeScale)
        .containsExactly(8.0, 2.0, 2.0);
  }

  @Test
  void shrinkingKeepsTheProportions() {
    assertThat(parse("thesis --shrink 4 --uplink 4MB").setup().values())
        .containsEntry(Parameter.BLOCK_SIZE, 65_536L)
        .containsEntry(Parameter.DATA_SET, 50_000_000L)
        .containsEntry(Parameter.UPLINK, 1_000_000L)
        .containsEntry(Parameter.NODES, 100L)
        .containsEntry(Parameter.LATENCY, 100L);
  }

  private static Experiment parse(String arguments) {
    BenchCommand command = new BenchCommand();
    new CommandLine(command).parseArgs(arguments.split(" ", -1));
    return command.experiment();
  }
}
