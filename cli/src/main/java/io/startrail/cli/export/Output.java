package io.startrail.cli.export;

import io.startrail.cache.text.Messages;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Where a CAR goes. A file gets its name only once it is whole and synced. */
public final class Output {
  private static final int BUFFER_BYTES = 64 << 10;

  public interface Writer<T> {
    T writeTo(OutputStream out) throws IOException;
  }

  private Output() {}

  /** Null stands for standard output. */
  public static <T> T write(@Nullable Path file, Writer<T> writer) throws IOException {
    if (file == null) {
      // System.out would hide a full disk or a closed pipe.
      return buffered(new FileOutputStream(FileDescriptor.out), writer);
    }
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      try (OutputStream device = Files.newOutputStream(file, StandardOpenOption.WRITE)) {
        return buffered(device, writer);
      }
    }
    return replace(Files.exists(file) ? file.toRealPath() : file, writer);
  }

  private static <T> T replace(Path file, Writer<T> writer) throws IOException {
    Path draft = file.resolveSibling(".startrail-export-" + UUID.randomUUID() + ".part");
    draft.toFile().deleteOnExit();
    try (FileChannel channel = create(draft, file)) {
      T result = buffered(Channels.newOutputStream(channel), writer);
      channel.force(true);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      return result;
    } finally {
      boolean unused = draft.toFile().delete();
    }
  }

  private static FileChannel create(Path draft, Path file) throws IOException {
    try {
      return FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new IOException("cannot write " + file + ": " + Messages.cause(e), e);
    }
  }

  private static <T> T buffered(OutputStream sink, Writer<T> writer) throws IOException {
    OutputStream out = new BufferedOutputStream(sink, BUFFER_BYTES);
    try {
      return writer.writeTo(out);
    } finally {
      out.flush();
    }
  }
}
