package io.startrail.testbed.internet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs the short commands that set a network up. */
public final class Shell {
  private static final long TIMEOUT_SECONDS = 120;

  private Shell() {}

  /** Runs a script under {@code sh -e}, and gives its output. */
  public static String script(String script) throws IOException {
    return run(shell(script));
  }

  static List<String> shell(String script) {
    return List.of("sh", "-ec", "PATH=$PATH:/usr/sbin:/sbin\n" + script);
  }

  public static String run(List<String> command) throws IOException {
    return run(new ProcessBuilder(command));
  }

  /** Fails with the command's output unless it ends well. */
  public static String run(ProcessBuilder command) throws IOException {
    Process process = command.redirectErrorStream(true).start();
    var unused =
        process
            .onExit()
            .orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS)
            .exceptionally(timeout -> process.destroyForcibly());
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(String.join(" ", command.command()) + " failed: " + output.strip());
    }
    return output;
  }
}
