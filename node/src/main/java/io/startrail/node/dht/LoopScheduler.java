package io.startrail.node.dht;

import io.startrail.kademlia.Scheduler;
import io.startrail.node.loop.Loop;
import java.time.Duration;

/** The node's event loop and clock, as the DHT uses them. */
record LoopScheduler(Loop loop) implements Scheduler {
  @Override
  public void execute(Runnable task) {
    loop.execute(task);
  }

  @Override
  public long now() {
    return loop.now();
  }

  @Override
  public Runnable after(long nanos, Runnable task) {
    return loop.after(Duration.ofNanos(nanos), task)::cancel;
  }

  @Override
  public long unhurried(Duration wait) {
    return loop.unhurried(wait).toNanos();
  }
}
