package io.startrail.cache.usage;

import io.startrail.cache.report.Served;
import io.startrail.cache.report.UsageReport;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;

/** The usage of one site, or of the node. Times are hours since 1970, and days are UTC's. */
final class History {
  static final int HOURS_A_DAY = 24;

  private static final int EMPTY_BYTES = 160;
  private static final int REPORTED_PATHS = 50;

  private final Series bitswapHours = new Series();
  private final Series httpHours = new Series();
  private final Series bitswapDays = new Series();
  private final Series httpDays = new Series();
  private final TopPaths paths = new TopPaths();
  private TopPaths pathsToday = new TopPaths();
  private final int firstHour;
  private int hour;
  private long bytesSinceStart;

  History(int now) {
    firstHour = now;
    hour = now;
  }

  static History readFrom(DataInput in) throws IOException {
    History history = new History(in.readInt());
    history.hour = in.readInt();
    for (Series series : history.series()) {
      series.readFrom(in);
    }
    history.paths.readFrom(in);
    history.pathsToday.readFrom(in);
    return history;
  }

  void writeTo(DataOutput out) throws IOException {
    out.writeInt(firstHour);
    out.writeInt(hour);
    for (Series series : series()) {
      series.writeTo(out);
    }
    paths.writeTo(out);
    pathsToday.writeTo(out);
  }

  void moveTo(int now) {
    if (now / HOURS_A_DAY != day()) {
      pathsToday = new TopPaths();
    }
    hour = now;
    bitswapHours.moveTo(hour);
    httpHours.moveTo(hour);
    bitswapDays.moveTo(day());
    httpDays.moveTo(day());
  }

  void onSent(Protocol protocol, long reader, long bytes, Detail detail) {
    boolean isHttp = protocol == Protocol.HTTP;
    (isHttp ? httpHours : bitswapHours).add(hour, reader, bytes, detail.readers());
    (isHttp ? httpDays : bitswapDays).add(day(), reader, bytes, detail.readers());
    bytesSinceStart += bytes;
  }

  void onRead(Protocol protocol, String path, Detail detail) {
    paths.add(path, protocol, detail.paths());
    pathsToday.add(path, protocol, detail.paths());
  }

  void trim(Detail detail) {
    bitswapHours.trim(detail.hours(), detail.readers());
    httpHours.trim(detail.hours(), detail.readers());
    bitswapDays.trim(detail.days(), detail.readers());
    httpDays.trim(detail.days(), detail.readers());
    paths.keepAtMost(detail.paths());
    pathsToday.keepAtMost(detail.paths());
  }

  long heapBytes() {
    return EMPTY_BYTES
        + series().stream().mapToLong(Series::heapBytes).sum()
        + paths.heapBytes()
        + pathsToday.heapBytes();
  }

  long bytesSinceStart() {
    return bytesSinceStart;
  }

  Served today() {
    return onDay(day());
  }

  /** Periods that may have been dropped are left out, so that none shows a false zero. */
  UsageReport report(Detail detail) {
    int earliestHour = earliest(hour, hour - (HOURS_A_DAY - 1), bitswapHours, httpHours);
    int firstDay = Math.max(firstHour / HOURS_A_DAY, day() - Detail.FULL.days());
    int earliestDay = earliest(day(), firstDay, bitswapDays, httpDays);
    return new UsageReport(
        startOf(firstHour),
        detail.readers(),
        IntStream.rangeClosed(earliestHour, hour).mapToObj(this::inHour).toList(),
        IntStream.rangeClosed(earliestDay, day()).mapToObj(this::onDay).toList(),
        pathsToday.mostRead(REPORTED_PATHS),
        paths.mostRead(REPORTED_PATHS));
  }

  private Served inHour(int asked) {
    return new Served(startOf(asked), bitswapHours.in(asked), httpHours.in(asked));
  }

  private Served onDay(int asked) {
    return new Served(startOf(asked * HOURS_A_DAY), bitswapDays.in(asked), httpDays.in(asked));
  }

  private int day() {
    return hour / HOURS_A_DAY;
  }

  private List<Series> series() {
    return List.of(bitswapHours, httpHours, bitswapDays, httpDays);
  }

  private static int earliest(int now, int wanted, Series one, Series other) {
    return Math.min(now, Math.max(wanted, Math.max(one.keptFrom(), other.keptFrom())));
  }

  private static Instant startOf(int hour) {
    return Instant.EPOCH.plus(Duration.ofHours(hour));
  }
}
