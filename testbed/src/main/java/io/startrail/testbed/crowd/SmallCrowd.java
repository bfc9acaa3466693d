package io.startrail.testbed.crowd;

import java.io.IOException;
import java.util.List;

/** A crowd that reads the file among seven DHT servers, with no delay. */
public final class SmallCrowd extends Workload {
  private final Crowd crowd;

  public SmallCrowd(Crowd crowd) {
    this.crowd = crowd;
  }

  @Override
  List<Variant> variants() {
    return List.of(new Variant(crowd.name(), crowd.description()));
  }

  @Override
  KuboTrial trial(TrialInputs inputs) throws IOException {
    return new SmallCrowdTrial(inputs, crowd);
  }
}
