package io.startrail.testbed.crowd;

import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;

record KuboHolder(Kubo kubo) implements Holder {
  @Override
  public Machine machine() {
    return kubo.machine();
  }

  @Override
  public String id() {
    return kubo.id();
  }

  @Override
  public Process process() {
    return kubo.process();
  }
}
