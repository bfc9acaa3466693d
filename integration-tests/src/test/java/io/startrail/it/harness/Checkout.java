package io.startrail.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;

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

  static Path built(String name) {
    Path path = root().resolve(name);
    assertThat(path).as("`mvn verify` at the root makes %s", name).exists();
    return path;
  }
}
