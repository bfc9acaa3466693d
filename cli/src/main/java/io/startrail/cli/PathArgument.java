package io.startrail.cli;

import io.startrail.config.Home;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a path from the command line. It may start with {@code ~}. */
final class PathArgument implements ITypeConverter<Path> {
  @Override
  public Path convert(String text) {
    try {
      return Home.ofThisProcess().expand(text);
    } catch (InvalidPathException e) {
      throw new TypeConversionException(Failure.describe(e));
    }
  }
}
