package io.startrail.popularity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HoppingWindowTest {
  private static final long SECOND = 1_000_000_000;
  private static final int MEMORY = 32 << 20;
  private static final int LEAST_MEMORY = 64 << 10;

  private final HoppingWindow window = inMemory(MEMORY);

  static IntStream seeds() {
    return IntStream.range(0, 40);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void agreesWithTheNaiveModel(int seed) {
    Random random = new Random(seed);
    int samples = new int[] {1, 2, 3, 4, 60}[seed % 5];
    WindowShape shape = new WindowShape(1 + 2000 / samples, samples, seed % 4 != 0, MEMORY);
    HoppingWindow real = new HoppingWindow(shape);
    NaiveWindow model = new NaiveWindow(shape);
    int keys = 1 + random.nextInt(1 << (1 + random.nextInt(10)));
    int peers = 1 + random.nextInt(1 << (1 + random.nextInt(9)));
    long now = 0;
    for (int step = 0; step < 2000; step++) {
      now += random.nextInt(random.nextInt(200) == 0 ? 4000 : 10);
      long key = random.nextInt(keys);
      long peer = random.nextInt(peers);
      model.count(key, peer, now);
      assertEquals(model.demand(key, now), real.count(key, peer, now));
      long other = random.nextInt(keys);
      assertEquals(model.demand(other, now), real.demand(other, now));
      if (step % 20 == 0) {
        assertEquals(model.traffic(now), real.traffic(now));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 400, 5000})
  void neverCountsTooManyWhenOutOfMemory(int keys) {
    Random random = new Random(keys);
    HoppingWindow real = new HoppingWindow(new WindowShape(1000, 3, true, 16 << 10));
    NaiveWindow model = new NaiveWindow(real.shape());
    int tooFew = 0;
    for (long now = 0; now < 8000; now++) {
      long key = random.nextInt(keys);
      long peer = random.nextInt(12);
      model.count(key, peer, now);
      long truth = model.demand(key, now);
      long counted = real.count(key, peer, now);
      assertThat(counted).isBetween(1L, truth);
      tooFew += counted < truth ? 1 : 0;
    }
    assertThat(tooFew).as("the tables overflowed").isPositive();
    assertThat(real.traffic(7999))
        .isEqualTo(IntStream.range(0, keys).map(key -> real.demand(key, 7999)).sum());
    assertThat(real.traffic(11_000)).isZero();
  }

  @Test
  void aRequestCountsUntilItsSampleLeavesTheWindow() {
    window.count(7, 1, 10 * SECOND - 1);
    assertThat(window.demand(7, 30 * SECOND - 1)).isOne();
    assertThat(window.demand(7, 30 * SECOND)).isZero();
  }

  @Test
  void aPeerCountsOnceAcrossSamplesAndFromItsLatestRequest() {
    for (int second = 0; second < 100; second++) {
      assertThat(window.count(7, 1, second * SECOND)).isOne();
    }
    assertThat(window.count(7, 2, 119 * SECOND)).isEqualTo(2);
  }

  @Test
  void countsALargeCrowdExactly() {
    for (int request = 0; request < 30_000; request++) {
      window.count(7, request % 10_000, request * SECOND / 1000);
    }
    assertThat(window.demand(7, 30 * SECOND)).isEqualTo(10_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, Integer.MAX_VALUE})
  void aFloodMakesNothingPopularAndHidesNoCrowd(int flooders) {
    Random random = new Random(1);
    int highestOneOff = 0;
    int crowd = 0;
    for (int i = 0; i < 10_000_000; i++) {
      long now = i * 2500L;
      int demand = window.count(random.nextLong(), i % flooders, now);
      highestOneOff = Math.max(highestOneOff, demand);
      if (i >= 5_000_000 && i % 50_000 == 0) {
        crowd = window.count(7, -i, now);
      }
    }
    assertThat(highestOneOff).isOne();
    // The first asker may be forgotten before the second comes.
    assertThat(crowd).isBetween(97, 100);
    assertThat(window.bytes()).isBetween(MEMORY / 4L, MEMORY / 2L);
  }

  @Test
  void oneFlooderDisplacesOnlyItsOwnKeys() {
    HoppingWindow small = inMemory(LEAST_MEMORY);
    IntStream.range(0, 20).forEach(key -> small.count(key, key, 0));
    new Random(1).longs(200_000).forEach(key -> small.count(key, -1, 0));
    assertThat(IntStream.range(0, 20).map(key -> small.demand(key, 0))).containsOnly(1);
  }

  @Test
  void aTableFullOfPopularKeysStillTakesANewCrowd() {
    HoppingWindow small = inMemory(LEAST_MEMORY);
    new Random(1)
        .longs(20_000)
        .forEach(key -> IntStream.of(1, 2).forEach(p -> small.count(key, p, 0)));
    small.count(7, 3, 0);
    assertThat(small.count(7, 4, 0)).isEqualTo(2);
  }

  @Test
  void memoryFollowsTheLoad() {
    long idle = window.bytes();
    assertThat(idle).isLessThan(10_000);
    new Random(1).longs(100_000).forEach(key -> window.count(key, 1, 0));
    assertThat(window.bytes()).isGreaterThan(100 * idle);
    window.advance(30 * SECOND);
    window.advance(40 * SECOND);
    assertThat(window.bytes()).isEqualTo(idle);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 60})
  void windowAndHistoryLeaveRoomForAGrowingTable(int samples) {
    WindowShape shape = new WindowShape(SECOND, samples, true, 1 << 20);
    HoppingWindow full = new HoppingWindow(shape);
    DemandHistory history = new DemandHistory(shape.historyBytes());
    for (int i = 0; i < 100_000; i++) {
      full.count(i / 2, i, 0);
      history.record(i);
    }
    assertThat(full.bytes() + history.bytes() + shape.keyBytes() / 2)
        .isBetween(shape.maxBytes() * 9 / 10, shape.maxBytes());
  }

  @Test
  void countingAllocatesNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    HoppingWindow small = inMemory(LEAST_MEMORY);
    long before = 0;
    for (int i = 0; i < 400_000; i++) {
      if (i == 200_000) {
        before = threads.getCurrentThreadAllocatedBytes();
      }
      small.count(i / 3, i % 2, i * SECOND / 1000);
    }
    // Under a byte an event, while a hop may allocate its two lambdas.
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(20_000);
  }

  private static HoppingWindow inMemory(int bytes) {
    return new HoppingWindow(new WindowShape(10 * SECOND, 3, true, bytes));
  }
}
