package io.startrail.cli;

import io.startrail.node.loop.NettyWarnings;
import io.startrail.testbed.crowd.NodeFlags;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The embedded node in a JVM of its own, with the agent attached by {@code -javaagent}. */
final class NodeProcess {
  private static final int STOP_SECONDS = 10;

  final Process process;

  private NodeProcess(Process process) {
    this.process = process;
  }

  static NodeProcess start(Path repo, List<String> jvmFlags, UnaryOperator<ProcessBuilder> redirect)
      throws IOException {
    return start(repo, List.of(), jvmFlags, redirect);
  }

  static NodeProcess start(
      Path repo,
      List<String> options,
      List<String> jvmFlags,
      UnaryOperator<ProcessBuilder> redirect)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(NodeFlags.OF_MANIFEST);
    command.addAll(jvmFlags);
    command.add("-javaagent:" + AgentJar.path());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Child.class.getName()));
    command.addAll(List.of(repo.toString(), Workspace.directory().toString()));
    command.addAll(options);
    NodeProcess child = new NodeProcess(redirect.apply(new ProcessBuilder(command)).start());
    Workspace.adopt(child);
    return child;
  }

  /** Runs the node in this JVM, and does not return. */
  static void runHere(String repo, List<String> options) throws InterruptedException {
    io.startrail.node.Main.main(
        Stream.concat(Stream.of("--repo", repo), options.stream()).toArray(String[]::new));
  }

  void stop() {
    // Process.destroy would also close the pipe, which the child takes for our death.
    process.toHandle().destroy();
    try {
      if (process.waitFor(STOP_SECONDS, TimeUnit.SECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    process.destroyForcibly();
  }

  /**
   * The child's entry point. It stops when its standard input ends, which happens when the parent
   * dies, even by SIGKILL.
   */
  static final class Child {
    private Child() {}

    public static void main(String[] args) throws InterruptedException {
      Thread lifeline = new Thread(() -> endWithParent(Path.of(args[1])), "startrail-lifeline");
      lifeline.setDaemon(true);
      lifeline.start();
      NettyWarnings.avoid();
      runHere(args[0], List.of(args).subList(2, args.length));
    }

    private static void endWithParent(Path parentsWorkspace) {
      try {
        System.in.transferTo(OutputStream.nullOutputStream());
      } catch (IOException e) {
        // A broken pipe means the same as one that ended.
      }
      Workspace.delete(parentsWorkspace);
      System.exit(Exit.FAILED);
    }
  }
}
