package io.startrail.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Tells whether output would go to a person's screen. */
final class Terminal {
  private Terminal() {}

  static boolean isStandardOutput() {
    return isDescriptor(1);
  }

  static boolean isStandardError() {
    return isDescriptor(2);
  }

  static boolean isAt(Path file) {
    try {
      return file.toRealPath().toString().matches("/dev/(pts/\\d+|tty\\w*|console)");
    } catch (IOException pipeOrNewFile) {
      return false;
    }
  }

  /** Java has a console only if standard input and output both are one, so Linux is asked first. */
  @SuppressWarnings("SystemConsoleNull") // JDK 22 to 24 have a console even in a pipe.
  private static boolean isDescriptor(int number) {
    Path descriptors = Path.of("/proc/self/fd");
    if (Files.isDirectory(descriptors)) {
      return isAt(descriptors.resolve(Integer.toString(number)));
    }
    int jdk = Runtime.version().feature();
    return System.console() != null && (jdk < 22 || jdk > 24);
  }
}
