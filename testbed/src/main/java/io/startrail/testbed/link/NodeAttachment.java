package io.startrail.testbed.link;

import io.netty.util.concurrent.EventExecutor;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;

/**
 * Where a node joins the shaped network: its region, its uplink and what it has sent. It outlives
 * the node's restarts.
 */
public final class NodeAttachment {
  private final int region;
  private final double realBytesPerSecond;
  private final LongAdder sent = new LongAdder();
  private final LongAdder sentWithinRegion = new LongAdder();

  /** A node lives on one event loop, but a restart may move it to another. */
  private final Map<EventExecutor, Port> ports = new ConcurrentHashMap<>();

  NodeAttachment(int region, double realBytesPerSecond) {
    this.region = region;
    this.realBytesPerSecond = realBytesPerSecond;
  }

  public int region() {
    return region;
  }

  public long sentBytes() {
    return sent.sum();
  }

  public long sentWithinRegionBytes() {
    return sentWithinRegion.sum();
  }

  Port port(EventExecutor loop, LongSupplier clock) {
    return ports.computeIfAbsent(loop, unused -> new Port(realBytesPerSecond, loop, clock));
  }

  void count(int bytes, boolean withinRegion) {
    sent.add(bytes);
    if (withinRegion) {
      sentWithinRegion.add(bytes);
    }
  }
}
