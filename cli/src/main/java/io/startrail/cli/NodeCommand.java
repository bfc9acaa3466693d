package io.startrail.cli;

import static java.lang.ProcessBuilder.Redirect.INHERIT;

import java.io.IOException;
import java.lang.management.ManagementFactory;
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

  @Option(
      names = "--public",
      description = "Join the public IPFS network. A new repo listens on TCP and UDP port 4002.")
  private boolean joinsPublicNetwork;

  @Mixin private ListenerOptions listeners = new ListenerOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (plain && listeners.areGiven()) {
      throw new Failure(Exit.USAGE, "--gateway and --publish need the agent, so not --plain");
    }
    if (plain && AgentJar.isAttached()) {
      throw new Failure(
          Exit.USAGE, "--plain was given, but this JVM has the agent; is it in JAVA_TOOL_OPTIONS?");
    }
    Map<String, String> properties = listeners.applyTo(repo.path(), joinsPublicNetwork);
    List<String> options = joinsPublicNetwork ? List.of("--public") : List.of();
    if (plain || AgentJar.isAttached()) {
      properties.forEach(System::setProperty);
      NodeProcess.runHere(repo.path().toString(), options);
      return Exit.OK;
    }
    // Heap sizes and properties given to this JVM are meant for the node.
    List<String> flags =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> flag.matches("(?s)-(D|Xm|Xss|XX:).*"))
            .collect(Collectors.toCollection(ArrayList::new));
    properties.forEach((name, value) -> flags.add("-D" + name + "=" + value));
    return NodeProcess.start(
            repo.path(),
            options,
            flags,
            child -> child.redirectOutput(INHERIT).redirectError(INHERIT))
        .process
        .waitFor();
  }
}
