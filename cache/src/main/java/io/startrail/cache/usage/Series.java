package io.startrail.cache.usage;

import io.startrail.cache.index.DistinctReaders;
import io.startrail.cache.report.Served.Traffic;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Readers and bytes for each period, be that an hour or a day, numbered from 1970. Only the period
 * under way knows its readers apart. Of an ended one just their number is left, and one without
 * readers takes no room.
 */
final class Series {
  private static final int EMPTY_BYTES = 72;
  private static final int ENDED_BYTES = 40;

  private record Ended(int period, int readers, boolean estimated, long bytes) {}

  private static final Comparator<Ended> BY_PERIOD = Comparator.comparingInt(Ended::period);

  private final List<Ended> ended = new ArrayList<>();

  /** Periods before this one may have had readers, and been dropped. */
  private int keptFrom;

  // The period under way. Its readers are null until it has one.
  private int period;
  private long bytes;
  private @Nullable DistinctReaders readers;

  void add(int now, long reader, long sent, int mostReaders) {
    moveTo(now);
    if (readers == null) {
      readers = new DistinctReaders();
    }
    readers.add(reader, mostReaders);
    bytes += sent;
  }

  /** Ends the period under way unless it is this one, and so forgets who its readers were. */
  void moveTo(int now) {
    if (now != period && readers != null) {
      Traffic last = in(period);
      put(new Ended(period, last.readers(), last.readersEstimated(), last.bytes()));
      readers = null;
      bytes = 0;
    }
    period = now;
  }

  Traffic in(int asked) {
    int at = indexOf(asked);
    Ended past = at < 0 ? null : ended.get(at);
    if (asked != period || readers == null) {
      return past == null ? Traffic.NONE : new Traffic(past.readers, past.estimated, past.bytes);
    }
    // A period that has ended is under way again if the clock was set back.
    return past == null
        ? new Traffic(readers.count(), readers.isEstimate(), bytes)
        : new Traffic(Math.max(past.readers, readers.count()), true, past.bytes + bytes);
  }

  int keptFrom() {
    return keptFrom;
  }

  void trim(int mostPeriods, int mostReaders) {
    if (ended.size() > mostPeriods) {
      int dropped = ended.size() - mostPeriods;
      keptFrom = Math.max(keptFrom, Math.min(period, ended.get(dropped - 1).period + 1));
      ended.subList(0, dropped).clear();
    }
    if (readers != null) {
      readers.keepAtMost(mostReaders);
    }
  }

  long heapBytes() {
    return EMPTY_BYTES
        + (long) ended.size() * ENDED_BYTES
        + (readers == null ? 0 : readers.heapBytes());
  }

  void writeTo(DataOutput out) throws IOException {
    out.writeInt(keptFrom);
    out.writeShort(ended.size());
    for (Ended past : ended) {
      out.writeInt(past.period);
      out.writeInt(past.readers);
      out.writeBoolean(past.estimated);
      out.writeLong(past.bytes);
    }
    out.writeBoolean(readers != null);
    if (readers != null) {
      out.writeInt(period);
      out.writeLong(bytes);
      readers.writeTo(out);
    }
  }

  void readFrom(DataInput in) throws IOException {
    keptFrom = in.readInt();
    for (int left = in.readUnsignedShort(); left > 0; left--) {
      put(new Ended(in.readInt(), in.readInt(), in.readBoolean(), in.readLong()));
    }
    if (in.readBoolean()) {
      period = in.readInt();
      bytes = in.readLong();
      readers = DistinctReaders.readFrom(in);
    }
  }

  private void put(Ended past) {
    int at = indexOf(past.period);
    if (at < 0) {
      ended.add(-at - 1, past);
    } else {
      ended.set(at, past);
    }
  }

  private int indexOf(int asked) {
    return Collections.binarySearch(ended, new Ended(asked, 0, false, 0), BY_PERIOD);
  }
}
