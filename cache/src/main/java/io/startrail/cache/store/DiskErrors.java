package io.startrail.cache.store;

import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** The JDK's commonest file exceptions give only a path; this adds the cause. */
final class DiskErrors {
  private DiskErrors() {}

  static String describe(Throwable error) {
    if (error instanceof AccessDeniedException) {
      return error.getMessage() + ": permission denied";
    }
    if (error instanceof NoSuchFileException) {
      return error.getMessage() + ": no such file or directory";
    }
    if (error instanceof FileAlreadyExistsException) {
      return error.getMessage() + ": a file is in the way";
    }
    return error.getMessage() == null ? error.toString() : error.getMessage();
  }
}
