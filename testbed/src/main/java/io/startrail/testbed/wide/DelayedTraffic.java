package io.startrail.testbed.wide;

import java.util.List;
import java.util.function.Predicate;

/**
 * What the delay line has carried.
 *
 * @param delayNanos the delay that the packets were meant to get, summed
 * @param lateNanos what they got on top of it, as the processor was busy
 */
public record DelayedTraffic(
    long packets, long dropped, long delayNanos, long lateNanos, List<Flow> flows) {
  /**
   * What one named machine has sent to another.
   *
   * @param udpBytes the part of the bytes that went over UDP
   * @param firstMillis when the first packet left, since 1970
   */
  public record Flow(
      String from, String to, int roundTripMillis, long bytes, long udpBytes, long firstMillis) {
    /** Goes by most of the bytes, since a dial that lost the race has sent a few too. */
    public boolean isQuic() {
      return 2 * udpBytes > bytes;
    }
  }

  public long bytes(Predicate<Flow> which) {
    return flows.stream().filter(which).mapToLong(Flow::bytes).sum();
  }

  public double lateShare() {
    return delayNanos == 0 ? 0 : (double) lateNanos / delayNanos;
  }
}
