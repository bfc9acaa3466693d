package io.startrail.testbed.kubo;

import java.io.ByteArrayOutputStream;
import java.util.Optional;

/** A file that Kubo hands over piece by piece. Thread-safe. */
public final class ReceivedFile {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private long firstByteNanos;

  synchronized void add(Optional<byte[]> piece) {
    if (bytes.size() == 0) {
      firstByteNanos = System.nanoTime();
    }
    piece.ifPresent(bytes::writeBytes);
  }

  public synchronized byte[] bytes() {
    return bytes.toByteArray();
  }

  /** On the clock of {@link System#nanoTime}. */
  public synchronized long firstByteNanos() {
    return firstByteNanos;
  }
}
