package io.startrail.cache.store;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import io.startrail.cache.run.Loop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Makes files that only their owner may read, and that are never replaced or deleted. {@link
 * StateFiles} reads them. Callbacks run on the loop.
 */
public final class SecretFiles {
  private static final String FILE_MODE = "rw-------";
  private static final String FOLDER_MODE = "rwx------";

  private final Disk disk;
  private final Path directory;
  private final boolean hasModes;

  public SecretFiles(Disk disk, CacheDirectory directory) {
    this.disk = disk;
    this.directory = directory.path();
    hasModes = this.directory.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  /** The names of the files in a folder that end in a suffix. A missing folder has none. */
  public void list(String folder, String suffix, int most, Loop.Callback<List<String>> done) {
    Path path = directory.resolve(folder);
    disk.query(
        () -> {
          try (Stream<Path> files = Files.list(path)) {
            return files
                .map(file -> file.getFileName().toString())
                .filter(name -> name.endsWith(suffix))
                .limit(most)
                .sorted()
                .toList();
          } catch (NoSuchFileException e) {
            return List.of();
          } catch (IOException e) {
            throw new IOException(DiskErrors.describe(e), e);
          }
        },
        done);
  }

  /** Calls back once the file is synced. It fails if there is one. A crash leaves all or none. */
  public void create(String folder, String name, byte[] content, Loop.Callback<Void> done) {
    Path parent = directory.resolve(folder);
    Path draft = parent.resolve(name + ".tmp");
    disk.change(
        () -> {
          try {
            Files.createDirectories(parent, withMode(FOLDER_MODE));
            Files.deleteIfExists(draft);
            try {
              write(draft, content);
              Files.move(draft, parent.resolve(name));
            } finally {
              Files.deleteIfExists(draft);
            }
            SyncedFiles.syncDirectory(parent);
            SyncedFiles.syncDirectory(directory);
          } catch (IOException e) {
            throw new IOException(DiskErrors.describe(DiskErrors.at(draft, e)), e);
          }
        },
        done);
  }

  private void write(Path file, byte[] content) throws IOException {
    try (FileChannel out = FileChannel.open(file, Set.of(CREATE_NEW, WRITE), withMode(FILE_MODE))) {
      if (hasModes
          && !Files.getPosixFilePermissions(file)
              .equals(PosixFilePermissions.fromString(FILE_MODE))) {
        throw new IOException("the file system does not give it mode 600");
      }
      for (ByteBuffer left = ByteBuffer.wrap(content); left.hasRemaining(); ) {
        out.write(left);
      }
      out.force(true);
    }
  }

  private FileAttribute<?>[] withMode(String mode) {
    return hasModes
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
        }
        : new FileAttribute<?>[0];
  }
}
