package io.startrail.cache.store;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Files that only their owner may open, from the moment that they exist. Windows has no modes. */
public final class PrivateFiles {
  public static final String FILE_MODE = "rw-------";

  private PrivateFiles() {}

  /** Returns once the content is synced. It fails if there is such a file. */
  public static void create(Path file, byte[] content) throws IOException {
    try (FileChannel out =
        FileChannel.open(file, Set.of(CREATE_NEW, WRITE), withMode(file, FILE_MODE))) {
      if (!isPrivate(file)) {
        throw new IOException("the file system does not give it mode 600");
      }
      for (ByteBuffer left = ByteBuffer.wrap(content); left.hasRemaining(); ) {
        out.write(left);
      }
      out.force(true);
    }
  }

  public static boolean isPrivate(Path file) throws IOException {
    return !hasModes(file)
        || Files.getPosixFilePermissions(file).equals(PosixFilePermissions.fromString(FILE_MODE));
  }

  public static FileAttribute<?>[] withMode(Path path, String mode) {
    return hasModes(path)
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))
        }
        : new FileAttribute<?>[0];
  }

  private static boolean hasModes(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
