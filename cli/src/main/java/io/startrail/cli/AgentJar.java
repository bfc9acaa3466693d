package io.startrail.cli;

import io.startrail.cache.text.Messages;
import io.startrail.config.Home;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Extracts the agent's jar from the CLI's own, since {@code -javaagent} needs a file. */
final class AgentJar {
  /** Names a jar to use in place of the embedded one. The testbed reads it too. */
  static final String PROPERTY = "startrail.agentJar";

  private static final String NAME = "startrail-agent.jar";

  private AgentJar() {}

  static Path path() {
    String given = System.getProperty(PROPERTY);
    if (given != null) {
      return Home.ofThisProcess().expand(given).toAbsolutePath();
    }
    Path jar = Workspace.directory().resolve(NAME);
    try (InputStream embedded = AgentJar.class.getResourceAsStream(NAME)) {
      if (embedded == null) {
        throw new Failure("this jar holds no agent; build it with ./startrail or mvn package");
      }
      Files.copy(embedded, jar);
      return jar;
    } catch (IOException e) {
      throw new Failure("cannot write " + jar + ": " + Messages.cause(e));
    }
  }

  /** Whether this JVM runs the agent. If so, the agent's classes are on the class path. */
  static boolean isAttached() {
    return ClassLoader.getSystemResource("io/startrail/agent/") != null;
  }
}
