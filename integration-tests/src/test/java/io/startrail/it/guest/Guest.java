package io.startrail.it.guest;

import static io.startrail.it.harness.Wait.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.startrail.it.harness.Child;
import io.startrail.it.harness.Endpoint;
import io.startrail.it.harness.Repo;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What must be true of the agent once its node has stopped, whichever the host. */
public final class Guest {
  private Guest() {}

  /** The JVM goes on, and holds neither the agent's port nor any of its files. */
  public static void awaitReleased(Child jvm, Endpoint agent, Repo repo) {
    await("the agent's port closes")
        .untilAsserted(
            () -> assertThatThrownBy(agent::metrics).isInstanceOf(ConnectException.class));
    await("the agent's files close").until(() -> openFilesUnder(jvm, repo.cache()), List::isEmpty);
    assertThat(repo.cache().resolve("api")).doesNotExist();
    assertThat(jvm.process().isAlive()).isTrue();
  }

  private static List<Path> openFilesUnder(Child jvm, Path directory) throws IOException {
    Path descriptors = Path.of("/proc", Long.toString(jvm.process().pid()), "fd");
    assumeTrue(Files.isDirectory(descriptors), "this system has no /proc to list open files");
    List<Path> open = new ArrayList<>();
    try (Stream<Path> links = Files.list(descriptors)) {
      for (Path link : links.toList()) {
        Path file = link.toFile().getCanonicalFile().toPath();
        if (file.startsWith(directory.toRealPath())) {
          open.add(file);
        }
      }
    }
    return open;
  }
}
