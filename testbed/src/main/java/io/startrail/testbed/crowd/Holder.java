package io.startrail.testbed.crowd;

import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.Kubo;

/** A running node that has the content or may come to have it: a Kubo, or a cache. */
interface Holder {
  Machine machine();

  String id();

  Process process();

  /** A Kubo that pins the content. */
  record Mirror(Kubo kubo) implements Holder {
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
}
