package io.startrail.cli;

import io.startrail.cache.text.Messages;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** This process's temporary directory and child nodes, which end when it does. */
final class Workspace {
  private static final int DELETE_ATTEMPTS = 5;
  private static final List<NodeProcess> CHILDREN = new ArrayList<>();
  private static @Nullable Path directory;
  private static volatile boolean closing;

  private Workspace() {}

  static synchronized Path directory() {
    if (directory == null) {
      try {
        directory = Files.createTempDirectory("startrail-");
      } catch (IOException e) {
        throw new Failure(
            "cannot make a directory in "
                + System.getProperty("java.io.tmpdir")
                + ": "
                + Messages.cause(e));
      }
      Runtime.getRuntime().addShutdownHook(new Thread(Workspace::close, "startrail-clean-up"));
    }
    return directory;
  }

  static synchronized void adopt(NodeProcess child) {
    CHILDREN.add(child);
  }

  static boolean isClosing() {
    return closing;
  }

  /** Tries a few times, since a node that is still stopping may add and remove files. */
  static void delete(Path tree) {
    for (int attempt = 0; attempt < DELETE_ATTEMPTS && Files.exists(tree); attempt++) {
      try (Stream<Path> paths = Files.walk(tree)) {
        paths.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
      } catch (IOException | UncheckedIOException e) {
        // The next attempt sees what is left.
      }
    }
  }

  private static synchronized void close() {
    closing = true;
    CHILDREN.forEach(NodeProcess::stop);
    delete(directory());
  }
}
