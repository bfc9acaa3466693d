package io.startrail.cache.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.startrail.bitswap.Cid;
import io.startrail.bitswap.MalformedException;
import io.startrail.bitswap.Multihash;
import io.startrail.cache.index.CatalogueEntry;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * The catalogue on disk: a log of records, each a 16-bit length, a body and the body's CRC-32C. An
 * empty body says that the cache has fitted its cap as counted on disk. Removals are not logged, as
 * an entry for a block that is not there is ignored.
 */
final class CatalogueFile {
  /**
   * A part of the log, after which reading goes on at {@code next} unless it is the last.
   *
   * @param fitted whether it holds the record that says that the cache has fitted its cap
   * @param torn whether the log ends in a damaged record, as after a crash
   */
  record Page(
      List<CatalogueEntry> entries, boolean fitted, long next, boolean last, boolean torn) {}

  private static final int PAGE_BYTES = 1 << 17;
  private static final int FRAME_BYTES = Short.BYTES + Integer.BYTES;

  private final Path log;
  private final Path draft;

  CatalogueFile(CacheDirectory directory) {
    log = directory.path().resolve("catalogue");
    draft = directory.path().resolve("catalogue.tmp");
  }

  static byte[] fittedRecord() {
    return frame(new byte[0]);
  }

  static byte[] recordOf(CatalogueEntry entry) {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(body)) {
      put(out, entry.key().toBytes());
      put(out, entry.root().toBytes());
      out.writeLong(entry.rootSize());
      put(out, entry.file().equals(entry.root()) ? new byte[0] : entry.file().toBytes());
      out.writeLong(entry.fileSize());
      put(out, entry.parent() == null ? new byte[0] : entry.parent().toBytes());
      put(out, entry.name().getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException("writing to memory cannot fail", e);
    }
    return frame(body.toByteArray());
  }

  Page read(long offset) throws IOException {
    ByteBuffer page;
    try (InputStream in = Files.newInputStream(log)) {
      in.skipNBytes(offset);
      page = ByteBuffer.wrap(in.readNBytes(PAGE_BYTES));
    } catch (NoSuchFileException e) {
      return new Page(List.of(), false, offset, true, false);
    } catch (IOException e) {
      throw DiskErrors.at(log, e);
    }
    List<CatalogueEntry> entries = new ArrayList<>();
    boolean fitted = false;
    int whole = 0;
    try {
      for (; page.hasRemaining(); whole = page.position()) {
        byte[] body = take(page);
        if (page.getInt() != checksum(body)) {
          return new Page(entries, fitted, offset + whole, true, true);
        }
        if (body.length == 0) {
          fitted = true;
        } else {
          entries.add(entryOf(ByteBuffer.wrap(body)));
        }
      }
    } catch (BufferUnderflowException | MalformedException e) {
      // The page ends inside a record, or the log does.
    }
    boolean last = page.limit() < PAGE_BYTES || whole == 0;
    return new Page(entries, fitted, offset + whole, last, last && whole < page.limit());
  }

  void append(byte[] records) throws IOException {
    Files.write(log, records, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  /** Writes a part of the log's replacement, and puts it in place after the last. */
  void rewrite(byte[] records, boolean first, boolean last) throws IOException {
    if (first) {
      Files.write(draft, records);
    } else {
      Files.write(draft, records, StandardOpenOption.APPEND);
    }
    if (last) {
      try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
        written.force(true);
      }
      Files.move(draft, log, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private static CatalogueEntry entryOf(ByteBuffer body) {
    Multihash key = Multihash.decode(take(body));
    Cid root = Cid.decode(take(body));
    long rootSize = body.getLong();
    byte[] file = take(body);
    long fileSize = body.getLong();
    byte[] parent = take(body);
    return new CatalogueEntry(
        key,
        root,
        rootSize,
        file.length == 0 ? root : Cid.decode(file),
        fileSize,
        parent.length == 0 ? null : Multihash.decode(parent),
        new String(take(body), UTF_8));
  }

  private static byte[] frame(byte[] body) {
    return ByteBuffer.allocate(FRAME_BYTES + body.length)
        .putShort((short) body.length)
        .put(body)
        .putInt(checksum(body))
        .array();
  }

  // Inverted, or the zeros that a power cut leaves would read as good empty records.
  private static int checksum(byte[] body) {
    CRC32C crc = new CRC32C();
    crc.update(body);
    return ~(int) crc.getValue();
  }

  private static void put(DataOutputStream out, byte[] field) throws IOException {
    out.writeShort(field.length);
    out.write(field);
  }

  private static byte[] take(ByteBuffer in) {
    byte[] field = new byte[Short.toUnsignedInt(in.getShort())];
    in.get(field);
    return field;
  }
}
