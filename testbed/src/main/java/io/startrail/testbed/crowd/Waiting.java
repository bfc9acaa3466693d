package io.startrail.testbed.crowd;

import io.startrail.testbed.kubo.Kubo;
import java.io.IOException;
import java.time.Duration;

/** Polls for what a trial needs before it can go on. */
final class Waiting {
  private static final long POLL_MILLIS = 100;

  interface Condition {
    boolean holds() throws IOException, InterruptedException;
  }

  interface Counter {
    long read() throws IOException;
  }

  private Waiting() {}

  static void await(String what, Condition condition) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + Crowd.TIMEOUT.toNanos();
    while (!condition.holds()) {
      if (System.nanoTime() - deadline > 0) {
        throw new IOException("gave up waiting until " + what);
      }
      Thread.sleep(POLL_MILLIS);
    }
  }

  /** Waits until Kubo has so many servers in its routing table of the public DHT. */
  static Kubo awaitJoined(Kubo kubo, int servers) throws IOException, InterruptedException {
    await("a Kubo joins", () -> kubo.routingTable("wan").size() >= servers);
    return kubo;
  }

  /** Waits until the counter has grown by no more than the slack for a whole period. */
  static void awaitQuiet(String what, Duration period, long slack, Counter counter)
      throws IOException, InterruptedException {
    await(
        what,
        new Condition() {
          private long level = counter.read();
          private long since = System.nanoTime();

          @Override
          public boolean holds() throws IOException {
            long now = counter.read();
            if (now - level > slack) {
              level = now;
              since = System.nanoTime();
            }
            return System.nanoTime() - since >= period.toNanos();
          }
        });
  }
}
