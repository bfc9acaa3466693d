package io.startrail.gateway;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.MalformedException;
import io.startrail.dag.DagNode;
import io.startrail.dag.TreeWalk;
import java.io.ByteArrayOutputStream;

/**
 * What precedes an entry's bytes in a POSIX TAR archive. A value that its fixed field cannot hold
 * goes in a pax header before it. Every time is zero, so that one tree always gives one archive.
 */
final class TarHeader {
  private static final int RECORD_BYTES = 512;
  static final int END_OF_ARCHIVE_BYTES = 2 * RECORD_BYTES;

  private static final int NAME_BYTES = 100;
  private static final long LARGEST_SIZE = (1L << 33) - 1;
  private static final int LONGEST_TARGET = 4096;

  // Where each field begins.
  private static final int MODE = 100;
  private static final int OWNER = 108;
  private static final int GROUP = 116;
  private static final int SIZE = 124;
  private static final int TIME = 136;
  private static final int CHECKSUM = 148;
  private static final int TYPE = 156;
  private static final int LINK_TARGET = 157;
  private static final int MAGIC = 257;

  private TarHeader() {}

  static byte[] of(TreeWalk.Entry entry) {
    if (entry.node() instanceof DagNode.File file) {
      return of(entry.path(), '0', file.size(), "");
    } else if (!(entry.node() instanceof DagNode.Symlink symlink)) {
      return of(entry.path() + "/", '5', 0, "");
    } else if (symlink.target().length() > LONGEST_TARGET) {
      throw new MalformedException("a symlink's target is over " + LONGEST_TARGET + " characters");
    } else {
      return of(entry.path(), '2', 0, symlink.target());
    }
  }

  static int paddingAfter(long bytes) {
    return Math.floorMod(-bytes, RECORD_BYTES);
  }

  private static byte[] of(String path, char type, long size, String target) {
    String extended =
        (fits(path) ? "" : paxRecord("path", path))
            + (fits(target) ? "" : paxRecord("linkpath", target))
            + (size <= LARGEST_SIZE ? "" : paxRecord("size", Long.toString(size)));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    if (!extended.isEmpty()) {
      byte[] records = extended.getBytes(UTF_8);
      out.writeBytes(fixed("PaxHeader", 'x', records.length, ""));
      out.writeBytes(records);
      out.writeBytes(new byte[paddingAfter(records.length)]);
    }
    out.writeBytes(fixed(path, type, size <= LARGEST_SIZE ? size : 0, target));
    return out.toByteArray();
  }

  private static boolean fits(String text) {
    return text.length() <= NAME_BYTES && text.chars().allMatch(c -> c < 0x80);
  }

  /** A record begins with its length, which counts its own digits. */
  private static String paxRecord(String key, String value) {
    String rest = " " + key + "=" + value + "\n";
    int bytes = rest.getBytes(UTF_8).length;
    int digits = Integer.toString(bytes + Integer.toString(bytes).length()).length();
    return (bytes + digits) + rest;
  }

  private static byte[] fixed(String path, char type, long size, String target) {
    byte[] header = new byte[RECORD_BYTES];
    put(header, 0, path);
    put(header, MODE, type == '0' || type == 'x' ? "0000644" : "0000755");
    put(header, OWNER, octal(0, 7));
    put(header, GROUP, octal(0, 7));
    put(header, SIZE, octal(size, 11));
    put(header, TIME, octal(0, 11));
    put(header, CHECKSUM, " ".repeat(8));
    header[TYPE] = (byte) type;
    put(header, LINK_TARGET, target);
    put(header, MAGIC, "ustar\0" + "00");
    int sum = 0;
    for (byte b : header) {
      sum += b;
    }
    put(header, CHECKSUM, octal(sum, 6) + "\0");
    return header;
  }

  private static String octal(long number, int digits) {
    String text = Long.toOctalString(number);
    return "0".repeat(digits - text.length()) + text;
  }

  private static void put(byte[] header, int offset, String text) {
    byte[] ascii = text.getBytes(US_ASCII);
    System.arraycopy(ascii, 0, header, offset, Math.min(NAME_BYTES, ascii.length));
  }
}
