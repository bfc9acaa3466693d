package io.startrail.testbed.crowd;

import io.startrail.testbed.internet.Machine;

/** A running node that has the content or may come to have it: a Kubo, or a cache. */
interface Holder {
  Machine machine();

  String id();

  Process process();
}
