package io.startrail.testbed.swarm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Removes the directories of trials. */
public final class Scratch {
  private static final int ATTEMPTS = 5;

  private Scratch() {}

  /** Makes several passes, since a stopping agent may still be adding or removing files. */
  public static void delete(Path directory) {
    for (int attempt = 1; Files.exists(directory); attempt++) {
      try (Stream<Path> paths = Files.walk(directory)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(path);
        }
      } catch (IOException | UncheckedIOException e) {
        if (attempt == ATTEMPTS) {
          System.err.println("could not remove " + directory + " (" + e + ")");
          return;
        }
      }
    }
  }
}
