package io.startrail.it.harness;

import io.startrail.testbed.internet.Machine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Describes a host's JVM and repo. Starting it again restarts the host on the same repo. */
public final class HostBuilder {
  /** Where a host on a machine of its own listens. */
  public static final int MACHINE_PORT = 4001;

  /** These JVMs live for seconds and share few cores, so they start fast and compile little. */
  private static final List<String> SHORT_LIVED =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData");

  private final Lab lab;
  private final HostKind kind;
  private final Repo repo;
  private final List<String> flags = new ArrayList<>(SHORT_LIVED);
  private final Map<String, String> environment = new HashMap<>();
  private List<String> wrapper = List.of();
  private List<String> program;
  private Jdk jdk = Jdk.current();
  private Machine machine;
  private Path agentJar;
  private boolean withAgent = true;
  private boolean byLauncher;
  private String agentArguments = "";

  HostBuilder(Lab lab, HostKind kind, Repo repo) throws IOException {
    this.lab = lab;
    this.kind = kind;
    this.repo = repo;
    kind.configure(repo);
    program = kind.program(repo.path());
    setting("Listen", "127.0.0.1:0");
    setting("Limits.MinFreeDisk", "0");
    environment.put("IPFS_PATH", repo.path().toString());
    // The denylists of whoever runs the tests stay out of them.
    environment.put("XDG_CONFIG_HOME", repo.path().resolve("xdg").toString());
  }

  public Repo repo() {
    return repo;
  }

  /** A key of the Startrail section, such as "Popularity.Hop". */
  public HostBuilder setting(String key, Object value) throws IOException {
    repo.set("Startrail." + key, value);
    return this;
  }

  public HostBuilder bootstrap(String... multiaddrs) throws IOException {
    repo.set("Bootstrap", List.of(multiaddrs));
    return this;
  }

  public HostBuilder bootstrap(List<String> multiaddrs) throws IOException {
    return bootstrap(multiaddrs.toArray(String[]::new));
  }

  /** A key outside the Startrail section, such as "Addresses.Announce". */
  public HostBuilder config(String key, Object value) throws IOException {
    repo.set(key, value);
    return this;
  }

  HostBuilder on(Machine machine) throws IOException {
    this.machine = machine;
    setting("AllowedHosts", List.of(machine.controlIp()));
    return config("Addresses.Swarm", List.of("/ip4/0.0.0.0/tcp/" + MACHINE_PORT));
  }

  public HostBuilder withoutAgent() {
    withAgent = false;
    return this;
  }

  public HostBuilder agentJar(Path jar) {
    agentJar = jar;
    return this;
  }

  /** What follows the jar in the -javaagent flag, such as "repo=DIR". */
  public HostBuilder agentArguments(String arguments) {
    agentArguments = "=" + arguments;
    return this;
  }

  public HostBuilder jdk(Jdk jdk) {
    this.jdk = jdk;
    return this;
  }

  public HostBuilder jvmFlags(String... more) {
    flags.addAll(List.of(more));
    return this;
  }

  /** For a host that lives long enough, or moves enough bytes, to gain from the full compiler. */
  public HostBuilder hardWorking() {
    return jvmFlags("-XX:TieredStopAtLevel=4");
  }

  /**
   * For benchmarks: the JVM as users get it, which for the embedded node is by the launcher. The
   * flags in -Dbench.flags, such as a profiler, come on top.
   */
  public HostBuilder withUsualJvm() {
    byLauncher = kind == HostKind.EMBEDDED;
    flags.removeAll(SHORT_LIVED);
    String more = System.getProperty("bench.flags", "");
    return more.isEmpty() ? this : jvmFlags(more.split(" "));
  }

  /** A null value unsets the variable. */
  public HostBuilder environment(String name, String value) {
    environment.put(name, value);
    return this;
  }

  /** A command that ends by executing its further arguments, such as unshare. */
  public HostBuilder wrappedIn(String... command) {
    wrapper = List.of(command);
    return this;
  }

  /** Replaces what follows the JVM's flags: "-cp", a class path, a main class, its arguments. */
  public HostBuilder program(String... arguments) {
    program = List.of(arguments);
    return this;
  }

  /** Starts the JVM and waits for nothing. */
  public Child launch() throws IOException {
    List<String> command = new ArrayList<>(wrapper);
    if (byLauncher) {
      environment("JAVA_HOME", jdk.home().toString());
      environment("STARTRAIL_JAVA_OPTS", String.join(" ", flags));
      Path launcher = Checkout.installIn(lab.directory());
      command.addAll(List.of(launcher.toString(), "node", "--repo", repo.path().toString()));
    } else {
      command.addAll(javaCommand());
    }
    ProcessBuilder builder =
        new ProcessBuilder(machine == null ? command : machine.command(command));
    builder.directory(lab.directory().toFile());
    // compute() removes the variable where the value is null.
    environment.forEach((name, value) -> builder.environment().compute(name, (k, old) -> value));
    return lab.start(repo.path().getFileName().toString(), builder);
  }

  private List<String> javaCommand() {
    List<String> command = new ArrayList<>(List.of(jdk.java()));
    command.addAll(flags);
    if (withAgent) {
      command.add(
          "-javaagent:" + (agentJar == null ? Checkout.agentJar() : agentJar) + agentArguments);
    }
    command.addAll(program);
    return command;
  }

  /** Waits for the node to listen and the agent to serve metrics, but not for a cache. */
  public Host startWithoutWaitingForCache() throws IOException {
    Child process = launch();
    String address =
        kind.awaitAddress(process, repo, machine == null ? "127.0.0.1" : machine.controlIp());
    if (machine == null) {
      return new Host(process, repo, address, withAgent ? lab.watchAgent(process) : null);
    }
    return new Host(
        process,
        repo,
        address.replaceFirst("/ip4/[^/]+", "/ip4/" + machine.ip()),
        withAgent ? lab.watchAgent(process, Endpoint.of(process).on(machine)) : null);
  }

  /** Waits for the node to listen and, with the agent, for its cache to be indexed. */
  public Host start() throws IOException {
    Host host = startWithoutWaitingForCache();
    if (withAgent) {
      host.agent().awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);
    }
    return host;
  }
}
