package io.startrail.cli;

import static java.lang.ProcessBuilder.Redirect.INHERIT;

import io.startrail.cache.settings.SettingsReader;
import io.startrail.cli.RepoSearch.Purpose;
import io.startrail.config.Overrides;
import io.startrail.node.NodeVariables;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "node",
    description = {
      "Run the embedded IPFS node, with the agent attached.",
      "It reads Addresses, Bootstrap and Peering from DIR/config, creates what is missing,"
          + " prints its multiaddrs and runs until it is stopped."
    })
final class NodeCommand implements Callable<Integer> {
  @Mixin private RepoOption repo = new RepoOption();

  @Option(names = "--plain", description = "Run without the agent.")
  private boolean plain;

  @Mixin private NodeChoices choices = new NodeChoices();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (plain && choices.needAgent()) {
      throw new Failure(Exit.USAGE, "--gateway and --publish need the agent, so not --plain");
    }
    if (plain && AgentJar.isAttached()) {
      throw new Failure(
          Exit.USAGE, "--plain was given, but this JVM has the agent; is it in JAVA_TOOL_OPTIONS?");
    }
    checkVariables();
    Path directory = repo.path(Purpose.RUN);
    Map<String, String> properties = choices.applyTo(directory);
    List<String> options = choices.isPublic() ? List.of("--public") : List.of();
    if (plain || AgentJar.isAttached()) {
      properties.forEach(System::setProperty);
      NodeProcess.runHere(directory.toString(), options);
      return Exit.OK;
    }
    // Heap sizes and properties given to this JVM are meant for the node.
    List<String> flags =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> flag.matches("(?s)-(D|Xm|Xss|XX:).*"))
            .collect(Collectors.toCollection(ArrayList::new));
    properties.forEach((name, value) -> flags.add("-D" + name + "=" + value));
    return NodeProcess.start(
            directory,
            options,
            flags,
            child -> child.redirectOutput(INHERIT).redirectError(INHERIT))
        .process
        .waitFor();
  }

  /**
   * A bad config can be mended while the node runs. A bad variable cannot, so it ends the start.
   */
  private void checkVariables() {
    Overrides overrides = Overrides.ofThisProcess();
    List<String> problems = new ArrayList<>(NodeVariables.problemsIn(overrides));
    if (!plain) {
      problems.addAll(SettingsReader.read(overrides).problems());
    }
    if (!problems.isEmpty()) {
      throw new Failure(Exit.USAGE, String.join(". ", problems));
    }
  }
}
