package io.startrail.hooks.weave;

import io.startrail.config.Home;
import java.nio.file.Path;
import java.util.List;

/** Finds the repo of a node that does not name one. */
public final class Repos {
  private Repos() {}

  /** The value of this option on the command line, else IPFS_PATH, else .ipfs at home. */
  public static Path presume(String option) {
    List<String> arguments = commandLine();
    int at = arguments.lastIndexOf(option);
    if (at >= 0 && at + 1 < arguments.size()) {
      return Path.of(arguments.get(at + 1));
    }
    return Home.ofThisProcess().usualRepo();
  }

  // The system withholds a very long command line. The launcher's copy of it comes second, because
  // it has lost its quoting.
  private static List<String> commandLine() {
    return List.of(
        ProcessHandle.current()
            .info()
            .arguments()
            .orElseGet(() -> System.getProperty("sun.java.command", "").split(" ", -1)));
  }
}
