package io.startrail.cli;

import io.startrail.cache.text.Messages;
import java.io.IOException;
import java.nio.file.FileSystemException;

/** Ends a command with one line for the user and an exit code. */
final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int exitCode;

  Failure(String message) {
    this(Exit.FAILED, message);
  }

  Failure(int exitCode, String message) {
    super(message, null, false, false);
    this.exitCode = exitCode;
  }

  static String describe(Exception error) {
    if (error instanceof FileSystemException file) {
      return file.getFile() + ": " + Messages.cause(file);
    }
    boolean expected = error instanceof Failure || error instanceof IOException;
    return expected ? String.valueOf(error.getMessage()) : error.toString();
  }
}
