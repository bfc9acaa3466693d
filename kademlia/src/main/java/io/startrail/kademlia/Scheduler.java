package io.startrail.kademlia;

import java.time.Duration;
import java.util.concurrent.Executor;

/** The one thread on which a node's DHTs run, and its clock. */
public interface Scheduler extends Executor {
  /** Nanoseconds since any fixed moment. From any thread. */
  long now();

  /** Returns the way to call it off. */
  Runnable after(long nanos, Runnable task);

  /** A wait for a peer on this clock, which is longer if the clock runs fast. */
  default long unhurried(Duration wait) {
    return wait.toNanos();
  }
}
