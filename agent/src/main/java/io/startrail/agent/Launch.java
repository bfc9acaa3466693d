package io.startrail.agent;

import io.startrail.cache.text.Messages;
import io.startrail.config.Home;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** What the JVM's command line says to the agent. */
record Launch(@Nullable Path repo, double timeScale) {
  static final String TIME_SCALE = "startrail.timeScale";

  private static final String REPO = "repo=";

  /** Throws IllegalArgumentException with a message for the operator. */
  static Launch parse(@Nullable String argument, @Nullable String timeScale) {
    return new Launch(
        argument == null || argument.isEmpty() ? null : parseRepo(argument),
        timeScale == null ? 1 : parseTimeScale(timeScale));
  }

  Path repoOr(Path hostsRepo) {
    return (repo == null ? hostsRepo : repo).toAbsolutePath().normalize();
  }

  private static Path parseRepo(String argument) {
    String complaint = "bad agent argument " + Messages.quote(argument) + "; allowed: repo=DIR";
    if (!argument.startsWith(REPO) || argument.substring(REPO.length()).isBlank()) {
      throw new IllegalArgumentException(complaint);
    }
    try {
      return Home.ofThisProcess().expand(argument.substring(REPO.length()));
    } catch (InvalidPathException e) {
      throw new IllegalArgumentException(
          complaint + " (" + e.getReason() + "; a name with an accent needs LC_ALL=C.UTF-8)", e);
    }
  }

  private static double parseTimeScale(String text) {
    String complaint =
        "bad " + TIME_SCALE + " " + Messages.quote(text) + "; allowed: 0.001 to 10000";
    try {
      double scale = Double.parseDouble(text);
      if (scale >= 0.001 && scale <= 10_000) {
        return scale;
      }
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(complaint, e);
    }
    throw new IllegalArgumentException(complaint);
  }
}
