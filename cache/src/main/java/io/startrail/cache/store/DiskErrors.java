package io.startrail.cache.store;

import io.startrail.cache.text.Messages;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;

/** The JDK's commonest file exceptions give only a path; this adds the cause. */
final class DiskErrors {
  private DiskErrors() {}

  /** Errors in reading or writing an open file name no path. */
  static IOException at(Path path, IOException error) {
    if (error instanceof FileSystemException) {
      return error;
    }
    IOException named = new FileSystemException(path.toString(), null, Messages.cause(error));
    named.initCause(error);
    return named;
  }

  static String describe(Throwable error) {
    return Messages.escape(withCause(error));
  }

  private static String withCause(Throwable error) {
    if (error instanceof NotDirectoryException) {
      return error.getMessage() + ": it is not a directory";
    }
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
