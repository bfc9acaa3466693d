package io.startrail.it.nabu;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.guest.Isolate;
import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Lab;
import io.startrail.it.harness.Nabu;
import io.startrail.it.harness.Network;
import io.startrail.testbed.internet.Machine;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** A JVM that runs resources/nabu-app, an application that embeds any number of Nabu nodes. */
final class App {
  private static Path classes;

  private final Lab lab;
  private final Child process;
  private Machine machine;
  private int commands;
  private int nodes;

  private App(Lab lab, Child process) {
    this.lab = lab;
    this.process = process;
  }

  /** Without the agent: the origins, clients and DHT servers of a test. */
  static App plain(Lab lab) throws IOException {
    return launch(lab, lab.host(HostKind.NABU).withoutAgent().jvmFlags("-DwithoutMdns=true"));
  }

  static App plain(Lab lab, Machine machine) throws IOException {
    HostBuilder jvm = lab.host(HostKind.NABU, machine).withoutAgent();
    return launch(lab, jvm.jvmFlags("-DwithoutMdns=true"), machine);
  }

  /** The JVM must be one for this machine. */
  static App launch(Lab lab, HostBuilder jvm, Machine machine) throws IOException {
    App app = launch(lab, jvm);
    app.machine = machine;
    return app;
  }

  static App launch(Lab lab, HostBuilder jvm) throws IOException {
    // A full collection would otherwise leave dead objects in place, and they would count as live.
    jvm.jvmFlags("-XX:MarkSweepDeadRatio=0");
    return new App(lab, jvm.program("-cp", classPath(), "App").launch());
  }

  /** The application and Nabu in a class loader that cannot see the agent. */
  static App isolated(Lab lab, HostBuilder jvm) throws IOException {
    return new App(lab, jvm.program(Isolate.program(classPath(), "App")).launch());
  }

  Child process() {
    return process;
  }

  AppNode node(String... bootstrap) throws IOException {
    return start("start", bootstrap);
  }

  /**
   * It listens on QUIC alone, and on loopback unless it has a machine, so that Nabu's AutoNAT has
   * no address to ask its peers about.
   */
  AppNode nodeOnQuic() throws IOException {
    String ip = machine == null ? "127.0.0.1" : machine.ip();
    return startAt("/ip4/" + ip + "/udp/" + Network.reservePort() + "/quic-v1", "start");
  }

  AppNode nodeWithoutBitswap() throws IOException {
    return start("start-without-bitswap");
  }

  AppNode nodeOnS3(String... bootstrap) throws IOException {
    return start("start-on-s3", bootstrap);
  }

  Endpoint agent() {
    return machine == null
        ? lab.watchAgent(process)
        : lab.watchAgent(process, Endpoint.of(process).on(machine));
  }

  Endpoint loadedAgent() {
    Endpoint agent = agent();
    agent.awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);
    return agent;
  }

  /** A name ends in "!" if the thread is not a daemon. */
  List<String> threads() throws IOException {
    return List.of(send("-", "threads").await().split(",", -1));
  }

  long liveHeap() throws IOException {
    return Long.parseLong(send("-", "heap").await());
  }

  /** For bytes that a command needs. */
  String file(byte[] content) throws IOException {
    return Files.write(Files.createTempFile(lab.directory(), "input", ""), content).toString();
  }

  Answer send(String node, String... words) throws IOException {
    String number = "#" + ++commands;
    String line = commands + " " + node + " " + String.join(" ", words) + "\n";
    process.process().getOutputStream().write(line.getBytes(UTF_8));
    process.process().getOutputStream().flush();
    return new Answer(process, number);
  }

  record Answer(Child process, String number) {
    String await() {
      MatchResult match = process.awaitOutput("(?m)^" + number + " (ok|failed) (.*)\n");
      assertThat(match.group(1)).as(match.group(2)).isEqualTo("ok");
      return match.group(2);
    }

    boolean hasCome() {
      return process.stdout().contains(number + " ");
    }
  }

  private AppNode start(String command, String... bootstrap) throws IOException {
    String ip = machine == null ? Network.ip() : machine.ip();
    return startAt("/ip4/" + ip + "/tcp/" + Network.reservePort(), command, bootstrap);
  }

  private AppNode startAt(String listen, String command, String... bootstrap) throws IOException {
    String name = "node" + ++nodes;
    String[] words =
        Stream.concat(Stream.of(command, listen), Stream.of(bootstrap)).toArray(String[]::new);
    return new AppNode(this, name, send(name, words).await());
  }

  private static synchronized String classPath() throws IOException {
    String nabu = Nabu.jar().toString();
    if (classes == null) {
      Path sources = Checkout.testClasses().resolve("nabu-app");
      Path out = Files.createDirectories(Checkout.testClasses().resolveSibling("nabu-app"));
      int status =
          ToolProvider.getSystemJavaCompiler()
              .run(
                  null,
                  null,
                  null,
                  "-proc:none",
                  "--release",
                  "17",
                  "-cp",
                  nabu,
                  "-d",
                  out.toString(),
                  sources.resolve("App.java").toString(),
                  sources.resolve("AppNode.java").toString());
      assertThat(status).as("compiling the application against NABU_JAR").isZero();
      classes = out;
    }
    return classes + File.pathSeparator + nabu;
  }
}
