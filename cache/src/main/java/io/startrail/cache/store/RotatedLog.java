package io.startrail.cache.store;

import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/**
 * A file of lines, which becomes NAME.1 when it has half of a size limit. It is opened for each
 * write, so another program may rename, empty or delete it at any time.
 */
public final class RotatedLog {
  private final Path current;
  private final Path previous;

  public RotatedLog(Path file) {
    current = file;
    previous = Path.of(file + ".1");
  }

  /** Those that exist and can be read back, the newer first. A pipe would block its reader. */
  List<Path> files() {
    return Stream.of(current, previous).filter(Files::isRegularFile).toList();
  }

  /**
   * Each line ends in a newline. One that no file could hold is left out. A link or a device, such
   * as /dev/stdout, is never renamed.
   */
  public void append(List<byte[]> lines, long maxBytes) throws IOException {
    long perFile = maxBytes / 2;
    boolean rotates =
        Files.isRegularFile(current, LinkOption.NOFOLLOW_LINKS)
            || Files.notExists(current, LinkOption.NOFOLLOW_LINKS);
    ByteArrayOutputStream batch = new ByteArrayOutputStream();
    long size = size();
    if (size > 0 && rotates && !endsWithNewline()) {
      batch.write('\n');
    }
    for (byte[] line : lines) {
      if (line.length > perFile) {
        continue;
      }
      if (rotates && size + batch.size() + line.length > perFile) {
        write(batch);
        Files.move(current, previous, StandardCopyOption.REPLACE_EXISTING);
        size = 0;
      }
      batch.writeBytes(line);
    }
    if (batch.size() > 0) {
      write(batch);
    }
  }

  /** Creates the file, or throws {@link java.io.FileNotFoundException} with the reason. */
  public void touch() throws IOException {
    write(new ByteArrayOutputStream());
  }

  /** For a limit that has been lowered. */
  void deleteOversized(long maxBytes) throws IOException {
    if (previous.toFile().length() > maxBytes / 2 + 1) {
      Files.delete(previous);
    }
  }

  /** A stream and not a channel, which a host that interrupts every thread would close. */
  private void write(ByteArrayOutputStream batch) throws IOException {
    long before = size();
    try (OutputStream out = new FileOutputStream(current.toFile(), true)) {
      batch.writeTo(out);
    } catch (IOException e) {
      // A full disk takes a part, and half a line would stop whatever reads the log.
      if (size() > before && Files.isRegularFile(current, LinkOption.NOFOLLOW_LINKS)) {
        try (RandomAccessFile file = new RandomAccessFile(current.toFile(), "rw")) {
          file.setLength(before);
        }
      }
      throw e;
    }
    batch.reset();
  }

  // A crash can cut a line short, and the next must not be glued to it.
  private boolean endsWithNewline() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(current.toFile(), "r")) {
      file.seek(Math.max(0, file.length() - 1));
      int last = file.read();
      return last == '\n' || last < 0;
    }
  }

  private long size() {
    return current.toFile().length();
  }
}
