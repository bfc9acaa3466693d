package io.startrail.config;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;

/** Unzips up to a limit, since a small file can hold gigabytes. */
final class Gzip extends GZIPInputStream {
  private static final byte[] MAGIC = {0x1f, (byte) 0x8b};
  private static final int BUFFER_BYTES = 1 << 14;

  private final int maxMebibytes;
  private long bytes;

  private Gzip(InputStream in, int maxMebibytes) throws IOException {
    super(in, BUFFER_BYTES);
    this.maxMebibytes = maxMebibytes;
  }

  /** Gives other bytes than gzip as they are. */
  static InputStream unzipped(InputStream in, int maxMebibytes) throws IOException {
    PushbackInputStream peeked = new PushbackInputStream(in, MAGIC.length);
    byte[] head = peeked.readNBytes(MAGIC.length);
    peeked.unread(head);
    return Arrays.equals(head, MAGIC) ? new Gzip(peeked, maxMebibytes) : peeked;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int count;
    try {
      count = super.read(into, offset, length);
    } catch (EOFException e) {
      throw new IOException("its gzip data is cut short", e);
    }
    bytes += Math.max(0, count);
    if (bytes > (long) maxMebibytes << 20) {
      throw new IOException("unzipped, it is over the limit of " + maxMebibytes + " MiB");
    }
    return count;
  }
}
