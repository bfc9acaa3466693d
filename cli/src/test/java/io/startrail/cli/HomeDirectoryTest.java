package io.startrail.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each command runs in a JVM of its own, since a JVM cannot change its environment. */
class HomeDirectoryTest {
  @TempDir Path home;

  @Test
  void theUsualReposAreInHome() throws Exception {
    assertThat(run("", "check-config"))
        .contains("no repo in " + home + "/.startrail, " + home + "/.ipfs");
  }

  @Test
  void aTildeInAVariableIsHome() throws Exception {
    assertThat(run("~/x", "check-config")).contains(home + "/x does not exist");
  }

  @Test
  void aTildeInAFlagIsHome() throws Exception {
    assertThat(run("~/x", "check-config", "--repo=~/y")).contains(home + "/y does not exist");
    assertThat(run("", "demo", "--file=~/z")).contains(home + "/z");
  }

  private String run(String ipfsPath, String... arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-Duser.home=" + home.resolve("account"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of(arguments));
    Path output = home.resolve("output");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
    builder.environment().put("HOME", home.toString());
    builder.environment().put("IPFS_PATH", ipfsPath);
    Process process = builder.start();
    try {
      assertThat(process.waitFor(90, TimeUnit.SECONDS)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    return Files.readString(output, UTF_8);
  }
}
