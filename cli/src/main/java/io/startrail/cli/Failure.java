package io.startrail.cli;

import io.startrail.cache.text.Messages;
import io.startrail.cache.upload.api.Refused;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;

/** Ends a command with one line for the user and an exit code. */
final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int exitCode;
  final boolean mayPass;

  Failure(String message) {
    this(Exit.FAILED, message);
  }

  Failure(int exitCode, String message) {
    this(exitCode, message, false);
  }

  private Failure(int exitCode, String message, boolean mayPass) {
    super(message, null, false, false);
    this.exitCode = exitCode;
    this.mayPass = mayPass;
  }

  /** The same request may work a little later. */
  static Failure passing(String message) {
    return new Failure(Exit.FAILED, message, true);
  }

  static String describe(Exception error) {
    if (error instanceof FileSystemException file) {
      return file.getFile() + ": " + Messages.cause(file);
    }
    if (error instanceof InvalidPathException path) {
      return Messages.quote(path.getInput())
          + " cannot name a file in this locale; run with LC_ALL=C.UTF-8";
    }
    boolean expected =
        error instanceof Failure || error instanceof Refused || error instanceof IOException;
    return expected ? String.valueOf(error.getMessage()) : error.toString();
  }
}
