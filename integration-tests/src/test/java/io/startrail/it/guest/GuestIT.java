package io.startrail.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.bitswap.Cid;
import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Content;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Host;
import io.startrail.it.harness.HostBuilder;
import io.startrail.it.harness.HostKind;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import io.startrail.node.Node;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The agent in any JVM. These need no Nabu. */
class GuestIT {
  private static final byte[] BLOCK = Content.random(1, 5000);
  private static final Duration DEADLINE = Duration.ofSeconds(60);

  @RegisterExtension final Lab lab = new Lab();

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void aJvmWithoutANodeNoticesNothing(int jdk) throws Exception {
    Path loads = lab.directory().resolve("loads");
    HostBuilder jvm = lab.host(HostKind.EMBEDDED).jdk(Jdk.ofVersion(jdk));
    Child program =
        jvm.withoutAgent()
            .environment("JAVA_TOOL_OPTIONS", "-javaagent:" + Checkout.agentJar())
            .jvmFlags("-Xlog:class+load:file=" + loads)
            .program("-cp", Checkout.testClasses().toString(), Tenant.class.getName())
            .launch();

    assertThat(program.awaitExit()).isZero();

    assertThat(program.stdout().lines())
        .containsExactly("log manager OwnLogManager", "threads []", "MBean servers 0");
    assertThat(program.stderr().lines())
        .singleElement()
        .asString()
        .startsWith("Picked up JAVA_TOOL_OPTIONS");
    assertThat(Files.readString(loads)).contains("weave.Weaver").doesNotContain("bytebuddy");
    assertThat(jvm.repo().cache()).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void cachesInAnIsolatedClassLoaderAndLetsGoWhenTheNodeStops(int jdk) throws Exception {
    // A gateway that never answers, so that the node stops in the middle of a TLS handshake.
    ServerSocket gateway = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
    lab.afterTest(gateway::close);
    gateway.setSoTimeout((int) DEADLINE.toMillis());
    String url = "https://127.0.0.1:" + gateway.getLocalPort();
    HostBuilder jvm =
        lab.host(HostKind.EMBEDDED)
            .jdk(Jdk.ofVersion(jdk))
            .setting("Sites", Map.of("Root", Cid.ofRaw(new byte[1]).toString(), "Origins", url));
    Child program =
        jvm.program(
                "-cp",
                Checkout.testClasses().toString(),
                Tenant.class.getName(),
                Checkout.cliJar().toString(),
                jvm.repo().path().toString())
            .launch();
    String address = program.awaitOutput("listening (\\S+)\\s").group(1);
    Endpoint agent = Endpoint.of(program);
    agent.awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);
    assertThat(jvm.repo().caches(readThrough(address))).isTrue();
    Socket request = gateway.accept();
    lab.afterTest(request::close);
    assertThat(request.getInputStream().read()).as("the type of a TLS handshake").isEqualTo(22);
    agent.assertNoSwallowedErrors();

    step(program);
    program.awaitOutput("the node and the agent's threads have gone");
    Guest.awaitReleased(program, agent, jvm.repo());
    step(program);

    assertThat(program.awaitExit()).isZero();
    assertThat(program.stdout().lines())
        .contains("log manager OwnLogManager", "running threads [daemon]", "MBean servers 0");
    assertThat(program.stderr()).doesNotContain("io.startrail.agent");
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void aSecondAttachAndABusyPortAreReportedAndTheCacheStillWorks(int jdk) throws Exception {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      HostBuilder jvm = lab.host(HostKind.EMBEDDED).jdk(Jdk.ofVersion(jdk));
      Child node =
          jvm.setting("Listen", "127.0.0.1:" + taken.getLocalPort())
              .jvmFlags("-javaagent:" + Checkout.agentJar())
              .launch();
      String address = node.awaitOutput("listening (\\S+)\\s").group(1);
      node.awaitOutput("startrail: .*" + taken.getLocalPort() + ".*in use");
      node.awaitOutput("startrail: caching in");

      assertThat(jvm.repo().caches(readThrough(address))).isTrue();
      assertThat(node.stderr())
          .containsOnlyOnce("the second -javaagent is ignored")
          .containsOnlyOnce("startrail: caching in");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void aReadOnlyRepoIsReportedAndTheNodeRuns(int jdk) throws Exception {
    HostBuilder jvm = lab.host(HostKind.EMBEDDED).jdk(Jdk.ofVersion(jdk));
    Path repo = jvm.repo().path();
    Node.start(repo).close();
    Files.setPosixFilePermissions(repo, PosixFilePermissions.fromString("r-xr-xr-x"));
    lab.afterTest(
        () -> Files.setPosixFilePermissions(repo, PosixFilePermissions.fromString("rwx------")));
    if (Files.isWritable(repo)) {
      // Root writes anywhere, unless it gives up the right to.
      jvm.wrappedIn("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override");
    }

    Host host = jvm.startWithoutWaitingForCache();

    host.process().awaitOutput("startrail: .*" + repo);
    host.agent().awaitMetric("startrail_problems", problems -> problems > 0);
    assertThat(host.metric("startrail_mode", "cache")).isZero();
    assertThat(peerOf(host.address()).peers()).containsExactly(host.id());
    assertThat(jvm.repo().cache()).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 25})
  void neitherJarBreaksTheJvmsNameLookups(int jdk) throws Exception {
    HostBuilder jvm = lab.host(HostKind.EMBEDDED).jdk(Jdk.ofVersion(jdk));

    Child node = jvm.setting("Listen", "localhost:0").launch();

    assertThat(node.awaitOutput("startrail: serving http://(\\S+):\\d+\\D").group(1))
        .isIn("localhost", "127.0.0.1");
  }

  @ParameterizedTest(name = "on the module path: {0}")
  @ValueSource(booleans = {false, true})
  void theEmbeddedNodeReadsABlockFromItsOwnCache(boolean asModule) throws Exception {
    HostBuilder jvm = lab.host(HostKind.EMBEDDED);
    Cid cid = Cid.ofRaw(BLOCK);
    String classPath = Checkout.testClasses().toString();
    if (asModule) {
      jvm.jvmFlags("--module-path=" + Checkout.cliJar(), "--add-modules=ALL-MODULE-PATH");
    } else {
      classPath += File.pathSeparator + Checkout.cliJar();
    }
    Child program =
        jvm.program(
                "-cp",
                classPath,
                Reader.class.getName(),
                jvm.repo().path().toString(),
                cid.toString())
            .launch();
    String address = program.awaitOutput("listening (\\S+)\\s").group(1);
    Endpoint.of(program).awaitMetric("startrail_cache_loaded", loaded -> loaded == 1);
    readThrough(address);

    step(program);

    assertThat(program.awaitExit()).isZero();
    assertThat(program.stdout().lines())
        .contains("stored before false", "read " + cid, "stored after true");
  }

  /** Two clients that know only the given node get a block from an origin behind it. */
  private Cid readThrough(String address) throws Exception {
    Cid cid = peerOf(address).put(BLOCK);
    List<Node> clients = List.of(peerOf(address), peerOf(address));
    for (var read : clients.stream().map(client -> client.get(cid, DEADLINE)).toList()) {
      assertThat(read.join()).isEqualTo(BLOCK);
    }
    return cid;
  }

  private Node peerOf(String address) throws IOException {
    Node peer = Node.builder().inMemory().listen(List.of()).start();
    lab.afterTest(peer::close);
    peer.connect(address).join();
    return peer;
  }

  private static void step(Child program) throws IOException {
    program.process().getOutputStream().write('\n');
    program.process().getOutputStream().flush();
  }
}
