package io.startrail.cache.store;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Changes that outlast a power cut. A file's name is safe only once its directory is synced. */
public final class SyncedFiles {
  private static final boolean OPENS_DIRECTORIES = File.separatorChar == '/';

  private SyncedFiles() {}

  /** A crash leaves the old file or the new. */
  public static void replace(Path file, byte[] content) throws IOException {
    Path draft = draftOf(file);
    try {
      Files.write(draft, content);
      sync(draft);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw DiskErrors.at(draft, e);
    }
    syncDirectory(file.resolveSibling("."));
  }

  /** As {@link #replace}, with a file that only its owner may read. */
  static void replacePrivately(Path file, byte[] content) throws IOException {
    Path draft = draftOf(file);
    try {
      Files.deleteIfExists(draft);
      Files.createFile(draft, PrivateFiles.withMode(draft, PrivateFiles.FILE_MODE));
    } catch (IOException e) {
      throw DiskErrors.at(draft, e);
    }
    replace(file, content);
  }

  public static void sync(Path file) throws IOException {
    force(file, StandardOpenOption.WRITE);
  }

  /** Windows has no way to do this. */
  public static void syncDirectory(Path directory) throws IOException {
    if (OPENS_DIRECTORIES) {
      force(directory, StandardOpenOption.READ);
    }
  }

  private static Path draftOf(Path file) {
    return file.resolveSibling(file.getFileName() + ".tmp");
  }

  private static void force(Path path, StandardOpenOption mode) throws IOException {
    try (FileChannel channel = FileChannel.open(path, mode)) {
      channel.force(true);
    } catch (IOException e) {
      throw DiskErrors.at(path, e);
    }
  }
}
