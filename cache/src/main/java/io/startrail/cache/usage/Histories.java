package io.startrail.cache.usage;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;

/**
 * All that is counted and saved: the node's history, and each site's by its name.
 *
 * <p>Its bytes are big-endian: the layout's number, the hour, the day's secret, the node's history,
 * the number of sites, the name and the history of each, and a CRC-32 of all that.
 */
final class Histories {
  private static final int LAYOUT = 1;
  private static final int MOST_SITES = 4096;

  /** With three bytes for each, the most that {@code writeUTF} takes. */
  private static final int LONGEST_NAME = 0xffff / 3;

  final History node;
  final Map<String, History> sites = new HashMap<>();
  private int hour;

  /**
   * Keys the readers' fingerprints. It is saved, so that a reader counts once across a restart, and
   * replaced each day, so that nothing ties one day's readers to another's.
   */
  private long secret;

  Histories(int now) {
    this(now, new SecureRandom().nextLong(), new History(now));
  }

  private Histories(int hour, long secret, History node) {
    this.hour = hour;
    this.secret = secret;
    this.node = node;
  }

  static Histories decode(byte[] bytes) throws IOException {
    int end = bytes.length - Integer.BYTES;
    if (end < 0 || ByteBuffer.wrap(bytes).getInt(end) != checksum(bytes, end)) {
      throw new IOException("its checksum is wrong");
    }
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes, 0, end))) {
      if (in.readInt() != LAYOUT) {
        throw new IOException("it has the layout of another release");
      }
      Histories all = new Histories(in.readInt(), in.readLong(), History.readFrom(in));
      for (int left = Math.min(MOST_SITES, in.readInt()); left > 0; left--) {
        all.sites.put(in.readUTF(), History.readFrom(in));
      }
      return all;
    } catch (EOFException e) {
      throw new IOException("it ends too soon", e);
    }
  }

  byte[] encode() {
    Map<String, History> saved = new HashMap<>(sites);
    saved.keySet().removeIf(name -> name.length() > LONGEST_NAME);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeInt(LAYOUT);
      out.writeInt(hour);
      out.writeLong(secret);
      node.writeTo(out);
      out.writeInt(saved.size());
      for (Map.Entry<String, History> site : saved.entrySet()) {
        out.writeUTF(site.getKey());
        site.getValue().writeTo(out);
      }
      out.writeInt(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    byte[] all = bytes.toByteArray();
    int end = all.length - Integer.BYTES;
    return ByteBuffer.wrap(all).putInt(end, checksum(all, end)).array();
  }

  int hour() {
    return hour;
  }

  long secret() {
    return secret;
  }

  void moveTo(int now) {
    if (now / History.HOURS_A_DAY != hour / History.HOURS_A_DAY) {
      secret = new SecureRandom().nextLong();
    }
    hour = now;
    node.moveTo(now);
    sites.values().forEach(site -> site.moveTo(now));
  }

  static int checksum(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
