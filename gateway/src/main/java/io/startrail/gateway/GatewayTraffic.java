package io.startrail.gateway;

import io.startrail.http.Body;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Counts the gateway's responses and bytes, across restarts of its server. Thread-safe. */
public final class GatewayTraffic {
  private final Map<Integer, LongAdder> responses = new ConcurrentHashMap<>();
  private final LongAdder bytes = new LongAdder();

  public SortedMap<Integer, Long> responsesByStatus() {
    SortedMap<Integer, Long> counts = new TreeMap<>();
    responses.forEach((status, count) -> counts.put(status, count.sum()));
    return counts;
  }

  /** The bytes of response bodies, counted as they are handed to the connection. */
  public long bytes() {
    return bytes.sum();
  }

  Body count(int status, Body body) {
    responses.computeIfAbsent(status, first -> new LongAdder()).increment();
    return new Body() {
      @Override
      public long length() {
        return body.length();
      }

      @Override
      public CompletableFuture<@Nullable ByteBuffer> next() {
        return body.next()
            .whenComplete((piece, failure) -> bytes.add(piece == null ? 0 : piece.remaining()));
      }

      @Override
      public @Nullable Supplier<CompletableFuture<ByteBuffer>> repeater() {
        return body.repeater();
      }

      @Override
      public long heldBytes() {
        return body.heldBytes();
      }
    };
  }
}
