package io.startrail.testbed.replay;

import io.startrail.testbed.replay.Trace.Request;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects requests in columns of numbers: 4 bytes for a bare key, and 20 for a row of a log. */
final class RequestTable {
  private static final long NANOS_BETWEEN_KEYS = 100_000_000;

  private final Column keys = new Column();
  private final Column times = new Column();
  private final Column peers = new Column();
  private final Column sent = new Column();

  /** A table takes bare keys or rows, never both. */
  void add(int key) {
    keys.add(key);
  }

  void add(long nanos, int peer, int key, int size) {
    keys.add(key);
    times.addLong(nanos);
    peers.add(peer);
    sent.add(size);
  }

  int size() {
    return keys.size();
  }

  Trace toTrace(int distinctKeys, int skipped) {
    if (times.size() == 0) {
      return new Trace(
          view(i -> new Request(i * NANOS_BETWEEN_KEYS, i, keys.get(i), 1)),
          distinctKeys,
          null,
          skipped);
    }
    IntUnaryOperator order = timeOrder();
    long start = times.getLong(order.applyAsInt(0));
    List<Request> requests =
        view(
            position -> {
              int row = order.applyAsInt(position);
              return new Request(
                  times.getLong(row) - start, peers.get(row), keys.get(row), sent.get(row));
            });
    return new Trace(requests, distinctKeys, sizes(distinctKeys), skipped);
  }

  /** A key is as large as the most that was sent for it, or else as the average key. */
  private @Nullable IntUnaryOperator sizes(int distinctKeys) {
    int[] largest = new int[distinctKeys];
    for (int row = 0; row < size(); row++) {
      largest[keys.get(row)] = Math.max(largest[keys.get(row)], sent.get(row));
    }
    int average = (int) Arrays.stream(largest).filter(size -> size > 0).average().orElse(0);
    return average == 0 ? null : key -> largest[key] > 0 ? largest[key] : average;
  }

  /** A stable merge sort of row numbers; the JDK would need an object for each. */
  private IntUnaryOperator timeOrder() {
    if (IntStream.range(1, size()).allMatch(row -> times.getLong(row - 1) <= times.getLong(row))) {
      return row -> row;
    }
    int[] rows = IntStream.range(0, size()).toArray();
    int[] left = new int[Integer.highestOneBit(size())];
    for (int width = 1; width < size(); width *= 2) {
      for (int from = 0; from + width < size(); from += 2 * width) {
        System.arraycopy(rows, from, left, 0, width);
        int end = Math.min(size(), from + 2 * width);
        for (int l = 0, r = from + width, to = from; l < width; to++) {
          boolean rightFirst = r < end && times.getLong(rows[r]) < times.getLong(left[l]);
          rows[to] = rightFirst ? rows[r++] : left[l++];
        }
      }
    }
    return position -> rows[position];
  }

  private List<Request> view(IntFunction<Request> request) {
    return new AbstractList<>() {
      @Override
      public Request get(int position) {
        return request.apply(position);
      }

      @Override
      public int size() {
        return keys.size();
      }
    };
  }
}
