package io.startrail.testbed.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.startrail.testbed.plan.Plan.Action;
import io.startrail.testbed.plan.Plan.Part;
import io.startrail.testbed.plan.Plan.Peer;
import io.startrail.testbed.plan.Plan.Step;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlanTest {
  private static final Arm STARTRAIL = new Arm("startrail", Map.of());

  @ParameterizedTest
  @EnumSource
  void armsDifferOnlyInWhoRunsTheAgent(Scenario scenario) {
    for (Variant variant : scenario.variants()) {
      Plan plain = plan(scenario, variant, Arm.PLAIN, 1);
      Plan cached = plan(scenario, variant, STARTRAIL, 1);

      assertThat(plain.peers()).noneMatch(Peer::agent);
      assertThat(cached.peers())
          .usingRecursiveFieldByFieldElementComparatorIgnoringFields("agent")
          .isEqualTo(plain.peers());
      assertThat(cached.steps()).isEqualTo(plain.steps());
      assertThat(cached.content()).isEqualTo(plain.content());
      assertThat(plan(scenario, variant, STARTRAIL, 2).steps()).isNotEqualTo(plain.steps());
    }
  }

  @Test
  void theSteadySwarmIsAsTheThesisHasIt() {
    Plan plan = headline(Scenario.STEADY);

    assertThat(plan.peers()).hasSize(100).allMatch(Peer::agent);
    assertThat(plan.peers()).filteredOn(peer -> peer.part() == Part.ORIGIN).hasSize(2);
    assertThat(plan.peers()).filteredOn(peer -> peer.part() == Part.BOOTSTRAP).hasSize(5);
    assertThat(plan.requests()).isEqualTo(93 * 20);
    assertThat(plan.content().items()).isEqualTo(200_000_000 / (256 * 1024));
  }

  @ParameterizedTest
  @ValueSource(ints = {15, 65, 760})
  void aFifthOfTheItemsDrawsFourFifthsOnlyUnderPareto(int items) {
    assertThat(hotShare(RankDistribution.pareto(items), items)).isCloseTo(0.8, within(0.01));
    assertThat(hotShare(RankDistribution.uniform(items), items)).isCloseTo(0.2, within(0.01));
  }

  @Test
  void moreAdoptionOnlyAddsAgents() {
    List<Peer> before = List.of();
    for (Variant variant : Scenario.ADOPTION.variants()) {
      List<Peer> agents =
          plan(Scenario.ADOPTION, variant, STARTRAIL, 1).peers().stream()
              .filter(Peer::agent)
              .toList();
      assertThat(agents).hasSize(variant.adoption());
      assertThat(agents.containsAll(before)).isTrue();
      before = agents;
    }
  }

  @Test
  void aFlashCrowdKnowsOnlyBystandersAndAsksOnce() {
    Plan plan = headline(Scenario.FLASH_CROWD);

    assertThat(plan.peers()).allMatch(peer -> peer.agent() == (peer.part() == Part.BYSTANDER));
    assertThat(plan.steps()).hasSize(100).allMatch(step -> step.millis() < 10_000);
    assertThat(plan.steps()).extracting(Step::peer).doesNotHaveDuplicates();
    for (Step step : plan.steps()) {
      assertThat(plan.peers().get(step.peer()).contacts())
          .hasSize(3)
          .allMatch(contact -> plan.peers().get(contact).part() == Part.BYSTANDER);
    }
  }

  @Test
  void underChurnANodeStaysUpUntilItsRequestsHaveTimedOut() {
    Plan plan = headline(Scenario.CHURN);
    boolean[] down = new boolean[100];
    long[] busyUntil = new long[100];

    for (Step step : plan.steps()) {
      assertThat(down[step.peer()]).isEqualTo(step.action() == Action.RESTART);
      down[step.peer()] = step.action() == Action.CRASH;
      if (step.action() == Action.REQUEST) {
        busyUntil[step.peer()] = step.millis() + 60_000;
      } else {
        assertThat(step.millis()).isGreaterThanOrEqualTo(busyUntil[step.peer()]);
      }
    }
    assertThat(plan.steps())
        .filteredOn(step -> step.action() == Action.RESTART)
        .hasSizeBetween(80, 200);
    assertThat(plan.steps())
        .filteredOn(step -> plan.peers().get(step.peer()).part() == Part.ORIGIN)
        .containsExactly(new Step(300_000, 0, Action.CRASH, 0));
  }

  private static double hotShare(RankDistribution popularity, int items) {
    Random random = new Random(1);
    return IntStream.range(0, 50_000).filter(i -> popularity.pick(random) < items / 5).count()
        / 5e4;
  }

  private static Plan headline(Scenario scenario) {
    return plan(scenario, scenario.headline(), STARTRAIL, 1);
  }

  private static Plan plan(Scenario scenario, Variant variant, Arm arm, long seed) {
    return Trial.of(scenario, variant, scenario.defaults(), seed, arm).plan();
  }
}
