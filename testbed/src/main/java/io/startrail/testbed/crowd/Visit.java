package io.startrail.testbed.crowd;

import io.startrail.testbed.kubo.Kubo;
import io.startrail.testbed.kubo.ReceivedFile;
import java.util.Arrays;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One reader's read of all the content, as a browser would: the page, and then its assets. */
final class Visit {
  /** As many as a browser asks of one host at a time. */
  private static final int AT_ONCE = 6;

  /**
   * A visit that fails, or gets other bytes, has the timeout for both durations.
   *
   * @param startMillis since 1970
   */
  record Result(long startMillis, double firstByteMillis, double lastByteMillis, boolean failed) {}

  private final Kubo reader;
  private final String root;
  private final Queue<Map.Entry<String, byte[]>> unread;

  private Visit(Kubo reader, String root, Content content) {
    this.reader = reader;
    this.root = root;
    unread = new ConcurrentLinkedQueue<>(content.files());
  }

  static CompletableFuture<Result> start(Kubo reader, String root, Content content) {
    Visit visit = new Visit(reader, root, content);
    long startMillis = System.currentTimeMillis();
    long start = System.nanoTime();
    double timeout = (double) Crowd.TIMEOUT.toMillis();
    return visit
        .read(visit.unread.remove())
        .thenCompose(page -> visit.readAssets().thenApply(done -> page.firstByteNanos()))
        .thenApply(
            firstByte ->
                new Result(
                    startMillis,
                    (firstByte - start) / 1e6,
                    (System.nanoTime() - start) / 1e6,
                    false))
        .orTimeout(Crowd.TIMEOUT.toSeconds(), TimeUnit.SECONDS)
        .exceptionally(failure -> new Result(startMillis, timeout, timeout, true));
  }

  private CompletableFuture<Void> readAssets() {
    return CompletableFuture.allOf(
        Stream.generate(this::readOneByOne).limit(AT_ONCE).toArray(CompletableFuture<?>[]::new));
  }

  private CompletableFuture<Void> readOneByOne() {
    Map.Entry<String, byte[]> next = unread.poll();
    return next == null
        ? CompletableFuture.allOf()
        : read(next).thenCompose(done -> readOneByOne());
  }

  private CompletableFuture<ReceivedFile> read(Map.Entry<String, byte[]> file) {
    return reader
        .download("/ipfs/" + root + file.getKey())
        .thenApply(
            download -> {
              if (!Arrays.equals(download.bytes(), file.getValue())) {
                throw new IllegalStateException("other bytes than those of " + file.getKey());
              }
              return download;
            });
  }
}
