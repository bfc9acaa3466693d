package io.startrail.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** Where the build has left what the tests run. */
public final class Checkout {
  private Checkout() {}

  public static Path root() {
    return Path.of(System.getProperty("startrail.root", "..")).toAbsolutePath().normalize();
  }

  public static Path agentJar() {
    return built("agent/target/startrail-agent.jar");
  }

  public static Path cliJar() {
    return built("cli/target/startrail-cli.jar");
  }

  /** The class path of the tests, for a host program that is one of their classes. */
  public static Path testClasses() {
    return built("integration-tests/target/test-classes");
  }

  /** Lays the launcher and the jars out as the archive does, where it never starts a build. */
  static Path installIn(Path directory) throws IOException {
    Path launcher = directory.resolve("installed/bin/startrail");
    if (!Files.exists(launcher)) {
      Files.createDirectories(launcher.getParent());
      Files.copy(built("startrail"), launcher, StandardCopyOption.COPY_ATTRIBUTES);
      Path lib = Files.createDirectory(directory.resolve("installed/lib"));
      for (Path jar : List.of(cliJar(), agentJar())) {
        Files.createSymbolicLink(lib.resolve(jar.getFileName()), jar);
      }
    }
    return launcher;
  }

  public static Path built(String name) {
    Path path = root().resolve(name);
    assertThat(path).as("`mvn verify` at the root makes %s", name).exists();
    return path;
  }
}
