package io.startrail.cache.store;

import io.startrail.cache.run.Loop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Makes files that only their owner may read, and that are never replaced or deleted. {@link
 * StateFiles} reads them. Callbacks run on the loop.
 */
public final class SecretFiles {
  private static final String FOLDER_MODE = "rwx------";

  private final Disk disk;
  private final Path directory;

  public SecretFiles(Disk disk, CacheDirectory directory) {
    this.disk = disk;
    this.directory = directory.path();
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
            Files.createDirectories(parent, PrivateFiles.withMode(parent, FOLDER_MODE));
            Files.deleteIfExists(draft);
            try {
              PrivateFiles.create(draft, content);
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
}
