package io.startrail.cache.store;

import io.startrail.cache.run.Loop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Small files beside the blocks, each replaced whole. Callbacks run on the loop. */
public final class StateFiles {
  private final Disk disk;
  private final Path directory;

  public StateFiles(Disk disk, CacheDirectory directory) {
    this.disk = disk;
    this.directory = directory.path();
  }

  /** Gives neither a value nor a failure if the file does not exist. */
  public void read(String name, int maxBytes, Loop.Callback<byte[]> done) {
    disk.<byte[]>query(() -> readNow(directory.resolve(name), maxBytes), done);
  }

  /** On the caller's thread, which must not be the loop's. Null if the file does not exist. */
  public byte @Nullable [] readNow(String name, int maxBytes) throws IOException {
    return readNow(directory.resolve(name), maxBytes);
  }

  /** On the caller's thread. Null if the file does not exist. */
  public static byte @Nullable [] readNow(Path file, int maxBytes) throws IOException {
    try {
      if (Files.size(file) > maxBytes) {
        throw new IOException("it is over the limit of " + maxBytes + " bytes");
      }
      return Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      return null;
    } catch (IOException e) {
      throw DiskErrors.at(file, e);
    }
  }

  /** The content is made on the writing thread. A crash leaves the old file or the new. */
  public void write(String name, Supplier<byte[]> content, Loop.Callback<Void> done) {
    disk.change(() -> SyncedFiles.replace(directory.resolve(name), content.get()), done);
  }

  /** As {@link #write}, for a file that only its owner may read. */
  public void writePrivately(String name, byte[] content, Loop.Callback<Void> done) {
    disk.change(() -> SyncedFiles.replacePrivately(directory.resolve(name), content), done);
  }
}
