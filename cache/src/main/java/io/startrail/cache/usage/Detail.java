package io.startrail.cache.usage;

import java.util.List;

/**
 * How much one history may keep: fingerprints for each count of readers, entries in each table of
 * paths, and past hours and days that had readers.
 */
record Detail(int readers, int paths, int hours, int days) {
  static final Detail FULL = new Detail(1000, 256, 24, 400);

  /**
   * The steps by which the sites' histories shrink when memory is short. Past days go last, as they
   * never come back.
   */
  static final List<Detail> STEPS =
      List.of(
          FULL,
          new Detail(500, 128, 24, 400),
          new Detail(250, 64, 24, 400),
          new Detail(100, 32, 24, 400),
          new Detail(100, 16, 24, 90),
          new Detail(50, 8, 24, 30),
          new Detail(20, 4, 0, 7),
          new Detail(20, 0, 0, 0));
}
