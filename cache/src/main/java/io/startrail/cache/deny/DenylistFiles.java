package io.startrail.cache.deny;

import io.startrail.cache.deny.ListParser.Parsed;
import io.startrail.cache.text.Messages;
import io.startrail.cache.text.Problems;
import io.startrail.cache.text.TextFiles;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows the denylist directories of one node. Not thread-safe.
 *
 * <p>A new rule applies at the next load. A removed one lapses only once its file has been whole
 * and still for {@link #SETTLE}, because a file that is being rewritten looks like a shorter list.
 */
public final class DenylistFiles {
  static final int MAX_RULES = 2_000_000;
  static final Duration SETTLE = Duration.ofMillis(1500);

  private static final int MAX_MEBIBYTES = 512;
  private static final int MAX_PROBLEMS = 100;
  private static final String DELETED = "deleted";
  private static final Parsed NO_FILE = new Parsed(RuleSet.EMPTY, List.of(), 0, true);

  /** Only the first problems are listed; all bad lines are counted. */
  public record Loaded(Denylist denylist, List<String> problems, int badLines) {}

  /** Earlier rules, if any, still deny beside the parsed ones. */
  private record Tracked(String stamp, Parsed parsed, @Nullable RuleSet earlier, long readAt) {}

  private final List<Path> directories;
  private final LongSupplier nanoTime;
  private final Map<Path, Tracked> files;
  private Listing listed = Listing.of(List.of());

  public DenylistFiles(Path repo) {
    this(directories(repo, System.getenv()), System::nanoTime);
  }

  DenylistFiles(List<Path> directories, LongSupplier nanoTime) {
    this.directories = directories;
    this.nanoTime = nanoTime;
    this.files =
        new TreeMap<>(
            Comparator.<Path, String>comparing(file -> String.valueOf(file.getFileName()))
                .thenComparingInt(file -> directories.indexOf(file.getParent())));
  }

  static List<Path> directories(Path repo, Map<String, String> environment) {
    String xdg = environment.getOrDefault("XDG_CONFIG_HOME", "");
    String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
    Path config = xdg.isEmpty() ? Path.of(home, ".config") : Path.of(xdg);
    return Stream.of(Path.of("/etc/ipfs"), config.resolve("ipfs"), repo)
        .map(parent -> parent.resolve("denylists").toAbsolutePath())
        .distinct()
        .toList();
  }

  /** The files of the last load, in order: a later one overrides an earlier one. */
  public List<Path> files() {
    return files.keySet().stream().filter(listed.stamps()::containsKey).toList();
  }

  /** Whether a load would give other rules. Reads no file's content. */
  public boolean changed() {
    return !Listing.of(directories).equals(listed)
        || files.values().stream().anyMatch(this::hasSettled);
  }

  /** Parses only the files that changed. Never throws. */
  public Loaded load() {
    listed = Listing.of(directories);
    Problems problems = new Problems("denylist problems", MAX_PROBLEMS);
    listed.unlisted().forEach((directory, why) -> problems.add(cannotRead(directory, why)));
    listed
        .stamps()
        .keySet()
        .forEach(file -> files.putIfAbsent(file, new Tracked("", NO_FILE, null, 0)));

    List<RuleSet> current = new ArrayList<>();
    List<RuleSet> earlier = new ArrayList<>();
    int room = MAX_RULES;
    for (Map.Entry<Path, Tracked> entry : files.entrySet()) {
      Tracked file = refresh(entry.getKey(), entry.getValue(), room, problems);
      entry.setValue(file);
      file.parsed().problems().forEach(problems::add);
      RuleSet rules = file.parsed().rules();
      room -= rules.rules;
      current.add(rules);
      earlier.add(file.earlier() == null ? rules : file.earlier());
    }
    files.values().removeIf(file -> file.stamp().equals(DELETED) && file.earlier() == null);
    int badLines = files.values().stream().mapToInt(file -> file.parsed().badLines()).sum();
    return new Loaded(
        new Denylist(current, earlier.equals(current) ? List.of() : earlier),
        problems.toList(),
        badLines);
  }

  private Tracked refresh(Path path, Tracked known, int room, Problems problems) {
    boolean unseen = listed.unlisted().containsKey(path.getParent());
    String stamp = listed.stamps().getOrDefault(path, unseen ? known.stamp() : DELETED);
    RuleSet rules = known.parsed().rules();
    if (stamp.equals(known.stamp()) && known.parsed().complete() && rules.rules <= room) {
      if (!hasSettled(known)) {
        return known;
      }
      if (rules.rules == 0 && !stamp.equals(DELETED)) {
        problems.add(name(path) + ": it has no rules now, so those it had are lifted");
      }
      return new Tracked(stamp, known.parsed(), null, known.readAt());
    }
    RuleSet earlier = known.earlier() == null ? rules : known.earlier();
    Parsed parsed = stamp.equals(DELETED) ? NO_FILE : read(path, rules, room);
    return new Tracked(
        stamp, parsed, parsed.rules().covers(earlier) ? null : earlier, nanoTime.getAsLong());
  }

  private static Parsed read(Path path, RuleSet lastGood, int room) {
    try (Reader text = TextFiles.open(path, MAX_MEBIBYTES)) {
      return ListParser.parse(name(path), text, room);
    } catch (IOException e) {
      return new Parsed(lastGood, List.of(cannotRead(path, Messages.cause(e))), 0, false);
    }
  }

  private boolean hasSettled(Tracked file) {
    return file.earlier() != null
        && file.parsed().complete()
        && nanoTime.getAsLong() - file.readAt() >= SETTLE.toNanos();
  }

  private static String cannotRead(Path path, String why) {
    return name(path) + " cannot be read: " + why + "; only rules read from it before apply";
  }

  private static String name(Path path) {
    return Messages.escape(path.toString());
  }
}
