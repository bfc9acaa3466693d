package io.startrail.it.harness;

import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A Java installation to run a process on. */
public record Jdk(Path home) {
  public static Jdk current() {
    return new Jdk(Path.of(System.getProperty("java.home")));
  }

  /** Looks at JAVA_<version>_HOME, then beside the running JDK. Skips the test if there is none. */
  public static Jdk ofVersion(int version) throws IOException {
    if (Runtime.version().feature() == version) {
      return current();
    }
    String variable = "JAVA_" + version + "_HOME";
    if (System.getenv(variable) != null) {
      return new Jdk(Path.of(System.getenv(variable)));
    }
    Pattern declared = Pattern.compile("JAVA_VERSION=\"" + version + "\\D");
    try (Stream<Path> siblings = Files.list(current().home().getParent())) {
      for (Path home : siblings.sorted().toList()) {
        Path release = home.resolve("release");
        if (Files.isRegularFile(release) && declared.matcher(Files.readString(release)).find()) {
          return new Jdk(home);
        }
      }
    }
    return abort("no JDK " + version + " was found: set " + variable);
  }

  public String java() {
    return home.resolve("bin/java").toString();
  }
}
