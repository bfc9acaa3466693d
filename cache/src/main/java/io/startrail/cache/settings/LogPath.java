package io.startrail.cache.settings;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a log is written, if anywhere. */
public record LogPath(String text) {
  public static final LogPath OFF = new LogPath("off");

  static final Syntax<LogPath> SYNTAX =
      new Syntax<>("a file's path, such as \"access.log\", or \"off\"", LogPath::parse);

  /** Whoever writes one of these takes the option for a switch, and wants no file of that name. */
  private static final Set<String> SWITCH_WORDS = Set.of("", "true", "false", "on", "yes", "no");

  /** Null if it is off. */
  public @Nullable Path in(Path repo) {
    return equals(OFF) ? null : repo.resolve(text).toAbsolutePath();
  }

  @Override
  public String toString() {
    return text;
  }

  private static @Nullable LogPath parse(String text) {
    String word = text.toLowerCase(Locale.ROOT);
    if (word.equals(OFF.text)) {
      return OFF;
    }
    try {
      boolean namesFile = Path.of(text).getFileName() != null && !text.endsWith("/");
      return namesFile
              && !SWITCH_WORDS.contains(word)
              && text.chars().noneMatch(Character::isISOControl)
          ? new LogPath(text)
          : null;
    } catch (InvalidPathException e) {
      return null;
    }
  }
}
