package io.startrail.it.harness;

import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The {@code startrail} command, as the operator of a host runs it. */
public final class Commands {
  private Commands() {}

  /** Starts it on the host's machine, or with null beside the test, for the host's repo. */
  public static Child on(Lab lab, Machine machine, Host host, String... arguments)
      throws IOException {
    List<String> command = startrail(arguments);
    command.addAll(List.of("--repo", host.repo().path().toString()));
    return lab.start(
        "startrail", new ProcessBuilder(machine == null ? command : machine.command(command)));
  }

  /** Starts a command that needs no node. */
  public static Child alone(Lab lab, String... arguments) throws IOException {
    return lab.start("startrail", new ProcessBuilder(startrail(arguments)));
  }

  private static List<String> startrail(String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Jdk.current().java(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                Checkout.cliJar().toString()));
    command.addAll(List.of(arguments));
    return command;
  }
}
