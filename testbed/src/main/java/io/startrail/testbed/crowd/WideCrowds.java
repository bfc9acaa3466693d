package io.startrail.testbed.crowd;

import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Crowds that come to one wide network in turn. Each has new readers, and content of its own. */
public final class WideCrowds extends Workload {
  record Turn(Crowd crowd, Content.Kind kind) {
    String name() {
      return kind.label() + "-" + crowd.name();
    }

    Content content(long seed) {
      return kind.generate(31 * seed + name().hashCode());
    }
  }

  private final WideSetup setup;
  private final List<Turn> turns;

  public WideCrowds(WideSetup setup, List<Crowd> crowds, List<Content.Kind> kinds) {
    this.setup = setup;
    turns =
        crowds.stream()
            .flatMap(crowd -> kinds.stream().map(kind -> new Turn(crowd, kind)))
            .toList();
  }

  @Override
  String name() {
    return setup.name();
  }

  @Override
  List<Variant> variants() {
    return turns.stream()
        .map(
            turn ->
                new Variant(
                    setup.name() + "-" + turn.name(),
                    turn.kind().label() + ": " + turn.crowd().description() + setup.quotaNote()))
        .toList();
  }

  @Override
  Map<String, String> baselines(List<CrowdArm> arms) {
    return CrowdArm.againstMirror(arms);
  }

  @Override
  KuboTrial trial(TrialInputs inputs) throws IOException {
    return new WideCrowdsTrial(new WideSwarm(inputs, setup), turns);
  }
}
