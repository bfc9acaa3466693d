package io.startrail.cli;

/** Exit codes. docs/operating.md lists them. */
final class Exit {
  static final int OK = 0;
  static final int FAILED = 1;
  static final int USAGE = 2;
  static final int NOT_RUNNING = 3;
  static final int NOT_CACHED = 4;

  static final String HEADING = "%nExit codes:%n";

  private Exit() {}
}
