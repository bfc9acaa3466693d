package io.startrail.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.startrail.it.harness.Checkout;
import io.startrail.it.harness.Child;
import io.startrail.it.harness.Lab;
import io.startrail.testbed.internet.Machine;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;

/** The archive, unpacked in an empty directory, in the C locale, as a user who is not root. */
record Installation(Lab lab, Path home, Machine machine, List<String> unprivileged) {
  private static final List<String> AS_NOBODY =
      List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");

  /** On a new public machine. */
  static Installation unpackIn(Path home, Lab lab) throws IOException, InterruptedException {
    File jar = Checkout.cliJar().toFile();
    File[] archives =
        jar.getParentFile()
            .listFiles(
                f -> f.getName().endsWith(".tar.gz") && f.lastModified() >= jar.lastModified());
    if (archives.length == 0) {
      Lab.skipOrFail("this build made no archive; with -Dquick, add -Parchive");
    }
    Machine machine = lab.internet().publicMachine();
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwxrwxrwx"));
    Files.copy(archives[0].toPath(), home.resolve("archive"));
    Installation installed = new Installation(lab, home, machine, AS_NOBODY);
    if (installed.start("true").awaitExit() != 0) {
      // The tests run as an ordinary user already, who is root only in name.
      installed = new Installation(lab, home, machine, List.of());
    }
    installed.run(
        "tar --no-same-owner -xzf archive && mkdir bin && ln -s \"$PWD\"/*/bin/startrail bin");
    return installed;
  }

  /** The same files, on another machine. */
  Installation on(Machine other) {
    return new Installation(lab, home, other, unprivileged);
  }

  /** Returns the standard output of a shell script that must succeed. */
  String run(String script) throws IOException, InterruptedException {
    Child child = start(script);
    assertThat(child.awaitExit()).withFailMessage(child::output).isZero();
    return child.stdout();
  }

  Child start(String script) throws IOException {
    List<String> command = new ArrayList<>(unprivileged);
    command.addAll(List.of("env", "-i", "-C", home.toString(), "LC_ALL=C", "HOME=" + home));
    command.add("PATH=" + home.resolve("bin") + ":/usr/bin:/bin");
    command.add("JAVA_HOME=" + System.getProperty("java.home"));
    command.add("STARTRAIL_JAVA_OPTS=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    command.addAll(List.of("sh", "-c", script));
    return lab.start("installed", new ProcessBuilder(machine.command(command)));
  }
}
