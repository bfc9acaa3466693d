package io.startrail.testbed.crowd;

import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/** Kubo readers that arrive at uniformly random times, and read one file from one thin origin. */
public record Crowd(int readers, Duration arrival, boolean serving) {
  public static final int FILE_BYTES = 3_000_000;
  public static final long ORIGIN_BITS_PER_SECOND = 10_000_000;
  public static final int DHT_SERVERS = 4;

  /** Nodes that may run the agent. They are DHT servers too. */
  public static final int BYSTANDERS = 3;

  public static final Duration TIMEOUT = Duration.ofMinutes(3);

  public static final List<Crowd> ALL =
      List.of(
          new Crowd(12, Duration.ofSeconds(5), false),
          new Crowd(30, Duration.ofSeconds(30), false),
          new Crowd(12, Duration.ofSeconds(5), true),
          new Crowd(30, Duration.ofSeconds(30), true));

  public static final List<Crowd> OF_TWELVE =
      ALL.stream().filter(crowd -> crowd.readers() == 12).toList();

  public String name() {
    return readers + (serving ? "-serving" : "");
  }

  public String description() {
    return "%d readers in %d s that serve %s"
        .formatted(readers, arrival.toSeconds(), serving ? "what they read" : "nothing");
  }

  /** Nanoseconds from the start, in order. */
  long[] arrivals(long seed) {
    return new SplittableRandom(seed).longs(readers, 0, arrival.toNanos()).sorted().toArray();
  }

  static byte[] file(long seed) {
    byte[] file = new byte[FILE_BYTES];
    new SplittableRandom(seed).nextBytes(file);
    return file;
  }
}
