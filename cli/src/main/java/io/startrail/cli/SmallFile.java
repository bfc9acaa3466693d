package io.startrail.cli;

import io.startrail.cache.text.Messages;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a secret from a file or a pipe that an option names. */
final class SmallFile {
  private SmallFile() {}

  static byte[] read(Path file, int mostBytes, String what) {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(mostBytes + 1);
    } catch (IOException e) {
      throw new Failure("cannot read " + file + ": " + Messages.cause(e));
    }
    if (bytes.length == 0 || bytes.length > mostBytes) {
      String fault = bytes.length == 0 ? " is empty" : " is too large";
      throw new Failure(Exit.USAGE, file + fault + "; it should hold " + what);
    }
    return bytes;
  }
}
