package io.startrail.testbed.crowd;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The whole machine's clock ticks since it started, so that other work on it shows too. */
record ProcessorTime(long busy, long all) {
  private static final int STATES = 8;
  private static final int IDLE = 3;
  private static final int WAITING_FOR_DISK = 4;

  static ProcessorTime now() throws IOException {
    String allCores = Files.readAllLines(Path.of("/proc/stat")).get(0);
    long[] ticks =
        Stream.of(allCores.split(" +", -1))
            .skip(1)
            .limit(STATES)
            .mapToLong(Long::parseLong)
            .toArray();
    long all = 0;
    for (long each : ticks) {
      all += each;
    }
    return new ProcessorTime(all - ticks[IDLE] - ticks[WAITING_FOR_DISK], all);
  }

  double busyShareSince(ProcessorTime earlier) {
    return (double) (busy - earlier.busy) / Math.max(1, all - earlier.all);
  }
}
