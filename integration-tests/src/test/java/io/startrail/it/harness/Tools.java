package io.startrail.it.harness;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

public final class Tools {
  private Tools() {}

  /** Skips the test if the program is not installed, or fails it in CI. */
  public static String onPath(String program) {
    for (String directory : System.getenv("PATH").split(File.pathSeparator, -1)) {
      if (Files.isExecutable(Path.of(directory, program))) {
        return Path.of(directory, program).toString();
      }
    }
    Lab.skipOrFail(program + " is not on the PATH");
    return program;
  }

  public static void require(String... programs) {
    Stream.of(programs).forEach(Tools::onPath);
  }
}
