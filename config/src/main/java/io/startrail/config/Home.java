package io.startrail.config;

import java.nio.file.Path;
import java.util.Map;

/**
 * The user's home as a shell and Kubo see it. That is {@code HOME}, which Java's {@code user.home}
 * ignores. A name that is no path in this locale throws {@link java.nio.file.InvalidPathException}.
 */
public final class Home {
  private final Map<String, String> environment;

  private Home(Map<String, String> environment) {
    this.environment = environment;
  }

  public static Home ofThisProcess() {
    return of(System.getenv());
  }

  public static Home of(Map<String, String> environment) {
    return new Home(environment);
  }

  /**
   * The path, with the home in place of a leading {@code ~}. Shells leave a tilde alone in quotes
   * and in the middle of a word, as in {@code --repo=~/x}.
   */
  public Path expand(String path) {
    if (path.equals("~") || path.startsWith("~/")) {
      return Path.of(variable("HOME", System.getProperty("user.home")), path.substring(1));
    }
    return Path.of(path);
  }

  /** {@code IPFS_PATH}, else {@code ~/.ipfs}. */
  public Path usualRepo() {
    return expand(variable("IPFS_PATH", "~/.ipfs"));
  }

  /** {@code XDG_CONFIG_HOME}, else {@code ~/.config}. */
  public Path configDirectory() {
    return expand(variable("XDG_CONFIG_HOME", "~/.config"));
  }

  /** An empty variable counts as unset. */
  private String variable(String name, String otherwise) {
    String value = environment.getOrDefault(name, "");
    return value.isEmpty() ? otherwise : value;
  }
}
