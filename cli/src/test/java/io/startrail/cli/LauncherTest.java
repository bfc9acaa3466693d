package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.startrail.testbed.crowd.NodeFlags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real script, in a small checkout whose Maven and Java only say how they were called. */
@Timeout(60)
class LauncherTest {
  @TempDir Path temp;
  private Path root;
  private Path source;
  private final Map<String, String> environment = new HashMap<>();

  @BeforeEach
  void makeCheckout() throws IOException {
    temp = temp.toRealPath();
    root = temp.resolve("a checkout");
    source = write(root.resolve("cli/src/main/A.java"), "");
    write(root.resolve("pom.xml"), "");
    write(root.resolve("cli/pom.xml"), "");
    write(
        root.resolve("startrail"),
        Files.readString(Path.of(System.getProperty("startrail.root"), "startrail")));
    write(
        temp.resolve("jdk/bin/java"),
        "#!/bin/sh\nprintf '%s\\n' \"$PWD\" \"$@\"\necho \"$LC_ALL\" >locale\n");
    write(
        temp.resolve("bin/mvn"),
        """
        #!/bin/sh
        mkdir -p cli/target agent/target
        touch cli/target/startrail-cli.jar agent/target/startrail-agent.jar
        echo build >> builds
        echo 'the log'
        while [ -e hold ]; do sleep 0.1; done
        [ ! -e broken ]
        """);
    Files.createSymbolicLink(temp.resolve("bin/link"), Path.of("../a checkout/startrail"));
  }

  @Test
  void buildsOnceAndKeepsTheCallersDirectoryAndArguments() throws Exception {
    Run first = finish(start("top", "--repo", "my repo"));
    assertThat(first.out().lines())
        .containsExactly(
            temp.toString(),
            "-jar",
            root + "/cli/target/startrail-cli.jar",
            "top",
            "--repo",
            "my repo");
    assertThat(first.err()).contains("building");
    assertThat(finish(start()).err()).isEmpty();
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void attachesTheAgentToANodeThatIsNotPlain() throws Exception {
    assertThat(finish(start("node")).out()).contains("-javaagent:" + root + "/agent/target/");
    assertThat(finish(start("node", "--plain")).out())
        .contains("--plain")
        .doesNotContain("-javaagent");
  }

  @Test
  void onlyANodeGetsTheJvmFlagsAndTheyAreThoseOfTheBenchmark() throws Exception {
    assertThat(finish(start("node")).out().lines().filter(line -> line.matches("-(XX:|D).*")))
        .containsExactlyElementsOf(
            Stream.concat(NodeFlags.COMPILER.stream(), NodeFlags.MEMORY.stream()).toList());
    assertThat(finish(start("status")).out()).doesNotContain("-XX:");
  }

  @ParameterizedTest
  @ValueSource(strings = {"STARTRAIL_JAVA_OPTS", "JAVA_TOOL_OPTIONS"})
  void leavesTheCollectorToAnOperatorWhoNamesOne(String variable) throws Exception {
    environment.put(variable, "-Xmx8g -XX:+UseG1GC");
    assertThat(finish(start("node")).out()).contains("-jar").doesNotContain("SerialGC");
  }

  @Test
  void passesJavaOptionsAndReplacesOnlyTheCLocale() throws Exception {
    environment.putAll(Map.of("STARTRAIL_JAVA_OPTS", "-Xmx1g *", "LC_ALL", "C"));
    assertThat(finish(start()).out().lines()).containsSequence("-Xmx1g", "*", "-jar");
    assertThat(temp.resolve("locale")).hasContent("C.UTF-8");
    environment.put("LC_ALL", "pt_PT.ISO-8859-1");
    finish(start());
    assertThat(temp.resolve("locale")).hasContent("pt_PT.ISO-8859-1");
  }

  @Test
  void buildsAgainAfterASourceIsDeleted() throws Exception {
    finish(start());
    try (var files = Files.walk(root)) {
      for (Path file : files.toList()) {
        Files.setLastModifiedTime(file, FileTime.fromMillis(0));
      }
    }
    Files.delete(source);
    finish(start());
    assertThat(builds()).isEqualTo(2);
  }

  @Test
  void aSecondStartWaitsForTheBuildAndSharesIt() throws Exception {
    Path hold = write(root.resolve("hold"), "");
    Process first = start();
    await().atMost(Duration.ofSeconds(30)).until(() -> Files.exists(root.resolve("builds")));
    Process second = start();
    await().atMost(Duration.ofSeconds(30)).until(() -> second.getErrorStream().available() > 0);
    Files.delete(hold);
    assertThat(finish(first).exitCode()).isZero();
    Run waited = finish(second);
    assertThat(waited.err()).contains("waiting");
    assertThat(waited.out()).contains("-jar");
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void aJarFromAFailedOrKilledBuildIsNeverRun() throws Exception {
    Path broken = write(root.resolve("broken"), "");
    Process process = start();
    Run failed = finish(process);
    assertThat(failed.exitCode()).isEqualTo(1);
    assertThat(failed.out()).isEmpty();
    assertThat(failed.err()).contains("the log", "the build failed");

    Files.delete(broken);
    finish(start());
    Files.createSymbolicLink(root.resolve("target/building"), Path.of("" + process.pid()));
    assertThat(finish(start()).exitCode()).isZero();
    assertThat(builds()).isEqualTo(3);
  }

  private Process start(String... args) throws IOException {
    List<String> command = new ArrayList<>(List.of("bin/link"));
    command.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(command).directory(temp.toFile());
    builder.environment().put("JAVA_HOME", temp.resolve("jdk").toString());
    builder.environment().put("PATH", temp.resolve("bin") + ":" + System.getenv("PATH"));
    builder.environment().putAll(environment);
    return builder.start();
  }

  private static Run finish(Process process) throws IOException, InterruptedException {
    return new Run(
        process.waitFor(),
        new String(process.getInputStream().readAllBytes(), UTF_8),
        new String(process.getErrorStream().readAllBytes(), UTF_8));
  }

  private int builds() throws IOException {
    return Files.readAllLines(root.resolve("builds")).size();
  }

  private static Path write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
    return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }
}
