package io.startrail.testbed.crowd;

import java.io.IOException;
import java.util.List;
import java.util.Map;

/** A site of many files that a holder takes on, and must make findable on a wide network. */
public final class LargeSite extends Workload {
  private final WideSetup setup;
  private final int files;

  public LargeSite(WideSetup setup, int files) {
    this.setup = setup;
    this.files = files;
  }

  @Override
  List<Variant> variants() {
    return List.of(
        new Variant(
            setup.name() + "-findable" + files,
            "a site of " + files + " files becomes findable" + setup.quotaNote()));
  }

  @Override
  Map<String, String> baselines(List<CrowdArm> arms) {
    return CrowdArm.againstMirror(arms);
  }

  @Override
  KuboTrial trial(TrialInputs inputs) throws IOException {
    return new FindableTrial(new WideSwarm(inputs, setup), Content.tinyFiles(inputs.seed(), files));
  }
}
