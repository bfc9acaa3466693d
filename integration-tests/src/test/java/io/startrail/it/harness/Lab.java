package io.startrail.it.harness;

import io.startrail.node.Node;
import io.startrail.node.NodeBuilder;
import io.startrail.testbed.internet.Internet;
import io.startrail.testbed.internet.Isolation;
import io.startrail.testbed.internet.Machine;
import io.startrail.testbed.kubo.KuboBuilder;
import io.startrail.testbed.wide.Shape;
import io.startrail.testbed.wide.WideNetwork;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.function.Executable;
import org.opentest4j.TestAbortedException;

/**
 * Owns all that one test starts: {@code @RegisterExtension final Lab lab = new Lab();}. After the
 * test it fails on errors that an agent swallowed, shows logs and metrics if anything failed, ends
 * the processes and deletes their files.
 */
public final class Lab implements BeforeEachCallback, AfterEachCallback {
  private final List<Child> children = new ArrayList<>();
  private final Map<Child, Endpoint> agents = new LinkedHashMap<>();
  private final Deque<Executable> cleanUps = new ArrayDeque<>();
  private Path directory;
  private Internet internet;
  private int names;

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    directory = Files.createTempDirectory("startrail-it");
    afterTest(this::deleteDirectory);
  }

  /** Scratch space. */
  public Path directory() {
    return directory;
  }

  /** A host with the agent, on a new repo whose config is already written. */
  public HostBuilder host(HostKind kind) throws IOException {
    Path repo = Files.createDirectory(directory.resolve("host-" + ++names));
    return new HostBuilder(this, kind, new Repo(repo));
  }

  public HeliaPeer helia(HeliaPeer.Role role) throws IOException {
    HeliaPeer peer = HeliaPeer.start(role, directory);
    afterTest(peer::stop);
    return peer;
  }

  /** The test's routed network. Skips the test where there can be none, or fails it in CI. */
  public synchronized Internet internet() throws IOException {
    if (internet == null) {
      Isolation.obstacle().ifPresent(Lab::skipOrFail);
      Internet started = Internet.start();
      afterTest(started::close);
      internet = started;
    }
    return internet;
  }

  /**
   * Makes {@link #internet} a wide one, always with the same seed. Call it before making machines,
   * and bootstrap their nodes from {@code servers().bootstrap()}.
   */
  public WideNetwork wideNetwork(Shape shape) throws IOException {
    Optional<Path> binary = WideNetwork.findBinary(Checkout.root());
    if (binary.isEmpty()) {
      skipOrFail("the wide network is not built: install Go");
    }
    if (!Files.isWritable(Path.of("/dev/net/tun"))) {
      skipOrFail("the wide network needs /dev/net/tun");
    }
    return new WideNetwork(internet(), binary.get(), shape, 1, directory, false);
  }

  /** A Kubo's repo on a machine of {@link #internet}. Several threads may call this at once. */
  public KuboBuilder kubo(Machine machine) throws IOException {
    Optional<Path> binary = KuboBuilder.findBinary(Checkout.root());
    if (binary.isEmpty()) {
      skipOrFail("Kubo is not built: install Go, or name an ipfs binary in KUBO");
    }
    return new KuboBuilder(binary.get(), machine, Files.createTempDirectory(directory, "kubo"));
  }

  /** A host with the agent, which listens on every address of a machine of {@link #internet}. */
  public HostBuilder host(HostKind kind, Machine machine) throws IOException {
    return host(kind).on(machine);
  }

  /** For a test that lacks a tool which CI installs. */
  public static void skipOrFail(String reason) {
    if (Boolean.parseBoolean(System.getenv("CI"))) {
      Assertions.fail(reason);
    }
    System.err.println("skipped: " + reason);
    Assumptions.abort(reason);
  }

  /** An embedded node in the test's own JVM: far cheaper than Helia or a host. */
  public Node node(NodeBuilder builder) throws IOException {
    Node node = builder.inMemory().start();
    afterTest(node::close);
    return node;
  }

  /** Starts any process. */
  public Child start(String name, ProcessBuilder builder) throws IOException {
    Child child = Child.start(name, builder, directory);
    children.add(child);
    afterTest(child::kill);
    return child;
  }

  /** Waits for the agent in a process, and checks it after the test if the process still runs. */
  public Endpoint watchAgent(Child process) {
    return watchAgent(process, Endpoint.of(process));
  }

  public Endpoint watchAgent(Child process, Endpoint agent) {
    agents.put(process, agent);
    return agent;
  }

  /** Clean-ups run last first, each whether or not the others fail. */
  public void afterTest(Executable cleanUp) {
    cleanUps.push(cleanUp);
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException, InterruptedException {
    agents.keySet().removeIf(child -> !child.process().isAlive());
    boolean passed = false;
    try {
      for (Endpoint agent : agents.values()) {
        agent.assertNoSwallowedErrors();
      }
      passed =
          context.getExecutionException().map(TestAbortedException.class::isInstance).orElse(true);
    } finally {
      if (!passed) {
        afterTest(() -> report(context));
      }
      Assertions.assertAll("clean-up", cleanUps);
    }
  }

  private void report(ExtensionContext context) throws IOException, InterruptedException {
    System.err.println("==== " + context.getRequiredTestMethod().getName() + " failed");
    children.forEach(child -> System.err.println(child.report()));
    HeliaProcess.report().ifPresent(System.err::println);
    for (Endpoint agent : agents.values()) {
      System.err.println("---- metrics of " + agent.url() + "\n" + agent.metrics());
    }
  }

  private void deleteDirectory() throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
