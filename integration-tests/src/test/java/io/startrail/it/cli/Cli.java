package io.startrail.it.cli;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Jdk;
import io.startrail.it.harness.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A copy of the CLI's jar outside the checkout, with its own home and temporary directory. */
public record Cli(Lab lab, Path jar, Path temp) {
  public static Cli copiedTo(Lab lab) throws IOException {
    Path jar = Files.copy(Checkout.cliJar(), lab.directory().resolve("a copy.jar"));
    return new Cli(lab, jar, Files.createDirectory(lab.directory().resolve("tmp")));
  }

  /** The repo that commands use without --repo. */
  Path defaultRepo() {
    return lab.directory().resolve("repo");
  }

  Child start(Object... args) throws IOException {
    List<String> command =
        new ArrayList<>(List.of(Jdk.current().java(), "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-Djava.io.tmpdir=" + temp, "-jar", jar.toString()));
    Stream.of(args).map(String::valueOf).forEach(command::add);
    ProcessBuilder builder = new ProcessBuilder(command).directory(lab.directory().toFile());
    builder.environment().put("IPFS_PATH", defaultRepo().toString());
    builder.environment().put("XDG_CONFIG_HOME", lab.directory().resolve("xdg").toString());
    return lab.start(args[0].toString(), builder);
  }

  /** Returns its standard output. */
  public String run(int exitCode, Object... args) throws IOException, InterruptedException {
    Child child = start(args);
    assertThat(child.awaitExit()).as("exit code of %s", args[0]).isEqualTo(exitCode);
    return child.stdout();
  }

  /** Awaits the end of the process's one child, and of their temporary files, after the signal. */
  void assertNothingOutlives(Child parent, Runnable signal) throws InterruptedException {
    ProcessHandle node = parent.process().children().findFirst().orElseThrow();
    lab.afterTest(node::destroyForcibly);
    signal.run();
    parent.awaitExit();
    // An orphan that nobody reaps stays "alive", but has no command any more.
    await("the node's end").until(() -> node.info().command().isEmpty());
    assertThat(temp).isEmptyDirectory();
  }
}
