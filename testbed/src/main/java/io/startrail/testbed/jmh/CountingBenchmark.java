package io.startrail.testbed.jmh;

import io.startrail.popularity.HoppingWindow;
import io.startrail.popularity.WindowShape;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Counts one request and reads the key's demand, hops included. Both sides get the same events, as
 * fingerprints: 2,000 a second from 500 peers, for a million keys with Zipf popularity. That is
 * well within the window's memory, so both count exactly. Add {@code -prof gc} for allocation.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(2)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameter and calls setUp.
public class CountingBenchmark {
  private static final int EVENTS = 1 << 20;
  private static final double KEYS = 1e6;
  private static final int PEERS = 500;
  private static final long NANOS_BETWEEN_EVENTS = 500_000;
  private static final long SPREAD = 0xbf58476d1ce4e5b9L;

  @Param({"peers", "requests"})
  public String count;

  private final long[] keys = new long[EVENTS];
  private final long[] peers = new long[EVENTS];
  private HoppingWindow window;
  private MapWindow maps;
  private long event;

  @Setup
  public void setUp() {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < EVENTS; i++) {
      keys[i] = fingerprint((long) Math.pow(KEYS, random.nextDouble()));
      peers[i] = fingerprint(-1 - random.nextInt(PEERS));
    }
    WindowShape shape =
        new WindowShape(TimeUnit.SECONDS.toNanos(10), 3, count.equals("peers"), 32 << 20);
    window = new HoppingWindow(shape);
    maps = new MapWindow(shape);
  }

  @Benchmark
  public int hoppingWindow() {
    int i = (int) (++event & (EVENTS - 1));
    return window.count(keys[i], peers[i], event * NANOS_BETWEEN_EVENTS);
  }

  @Benchmark
  public int concurrentHashMapPerSample() {
    int i = (int) (++event & (EVENTS - 1));
    return maps.count(keys[i], peers[i], event * NANOS_BETWEEN_EVENTS);
  }

  private static long fingerprint(long name) {
    long mixed = name * SPREAD;
    return (mixed ^ (mixed >>> 31)) * SPREAD;
  }
}
