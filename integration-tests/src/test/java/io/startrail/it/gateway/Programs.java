package io.startrail.it.gateway;

import io.startrail.it.harness.Lab;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

final class Programs {
  private Programs() {}

  /** Skips the test unless all are installed. */
  static void require(String... programs) {
    for (String program : programs) {
      if (Stream.of(System.getenv("PATH").split(File.pathSeparator))
          .noneMatch(directory -> Files.isExecutable(Path.of(directory, program)))) {
        Lab.skipOrFail(program + " is not on the PATH; .ci/run installs it");
      }
    }
  }
}
