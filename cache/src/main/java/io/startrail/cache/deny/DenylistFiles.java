package io.startrail.cache.deny;

import io.startrail.cache.deny.ListParser.Parsed;
import io.startrail.cache.settings.Options;
import io.startrail.cache.settings.Settings;
import io.startrail.cache.settings.SiteEntry;
import io.startrail.cache.text.Messages;
import io.startrail.cache.text.Problems;
import io.startrail.config.Home;
import io.startrail.config.TextFiles;
import io.startrail.names.ContentPath;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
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

  /** Errors such as too many open files pass without the file changing. */
  static final Duration RETRY = Duration.ofSeconds(10);

  private static final int MAX_MEBIBYTES = 512;
  private static final int MAX_PROBLEMS = 100;
  private static final String DELETED = "deleted";
  private static final Parsed NO_FILE = new Parsed(RuleSet.EMPTY, List.of(), 0, true);

  /** What a rule takes while a new version of its file loads beside the old. */
  private static final int PEAK_BYTES_PER_RULE = 40;

  /** File names that were probably meant as denylists, and are not backups or partial downloads. */
  private static final Pattern MISNAMED =
      Pattern.compile("(?i).*\\.deny(list|\\.(txt|rtf|zip|zst|xz|bz2))");

  /**
   * Only the first problems are listed; all bad lines are counted.
   *
   * @param skipped a line for each other file in the directories, which is no problem
   * @param complete false while there is a list that has never been read
   */
  public record Loaded(
      Denylist denylist,
      List<String> problems,
      int badLines,
      List<String> skipped,
      boolean complete) {
    /**
     * Describes the rules that are valid but have no effect, given the sites beside the config's.
     */
    public List<String> notes(Settings settings, List<ContentPath> otherSites) {
      List<String> followed =
          Stream.concat(
                  settings.get(Options.SITES).stream().map(SiteEntry::root), otherSites.stream())
              .map(site -> site.name().toString())
              .toList();
      boolean servesAnyName =
          settings.get(Options.GATEWAY_FETCH_OTHERS) && !settings.get(Options.SITES_ONLY);
      return Stream.concat(
              skipped.stream(),
              denylist.rulesWithoutEffect(servesAnyName ? null : followed).stream())
          .toList();
    }
  }

  /** One file's rules. Those of its earlier version also apply, until the new one has settled. */
  private record Tracked(String stamp, Parsed parsed, @Nullable RuleSet earlier, long readAt) {}

  private final List<Path> directories;
  private final LongSupplier nanoTime;
  private final Map<Path, Tracked> files;
  private final Set<Path> neverRead = new HashSet<>();
  private int maxRules = MAX_RULES;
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
    Path config;
    try {
      config = Home.of(environment).configDirectory();
    } catch (InvalidPathException e) {
      // An ASCII locale cannot name an accented home directory, nor could it open one.
      config = Path.of("/etc");
    }
    return Stream.of(Path.of("/etc/ipfs"), config.resolve("ipfs"), repo)
        .map(parent -> parent.resolve("denylists").toAbsolutePath())
        .distinct()
        .toList();
  }

  /** The files of the last load, in order: a later one overrides an earlier one. */
  public List<Path> files() {
    return files.keySet().stream().filter(listed.stamps()::containsKey).toList();
  }

  /** A list that would take more than this to load counts as unreadable. */
  public void limitMemory(long bytes) {
    maxRules = (int) Math.min(MAX_RULES, bytes / PEAK_BYTES_PER_RULE);
  }

  /** Whether a load would give other rules. Reads no file's content. */
  public boolean changed() {
    return !Listing.of(directories).equals(listed)
        || files.values().stream().anyMatch(file -> hasSettled(file) || isDueAgain(file));
  }

  /** Parses only the files that changed. Never throws. */
  public Loaded load() {
    listed = Listing.of(directories);
    Problems problems = new Problems("denylist problems", MAX_PROBLEMS);
    listed.unlisted().forEach((directory, why) -> problems.add(cannotRead(directory, why)));
    for (Path file : listed.stamps().keySet()) {
      if (files.putIfAbsent(file, new Tracked("", NO_FILE, null, 0)) == null) {
        neverRead.add(file);
      }
    }
    List<String> skipped = new ArrayList<>();
    for (Path stray : listed.strays()) {
      String line = name(stray) + " has no effect: only files named *.deny or *.deny.gz are read";
      if (MISNAMED.matcher(stray.toString()).matches()) {
        problems.add(line);
      } else {
        skipped.add(line);
      }
    }

    List<RuleSet> current = new ArrayList<>();
    List<RuleSet> earlier = new ArrayList<>();
    int room = maxRules;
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
        badLines,
        List.copyOf(skipped),
        neverRead.isEmpty() && listed.unlisted().keySet().stream().noneMatch(Files::isDirectory));
  }

  private Tracked refresh(Path path, Tracked known, int room, Problems problems) {
    boolean unseen = listed.unlisted().containsKey(path.getParent());
    String stamp = listed.stamps().getOrDefault(path, unseen ? known.stamp() : DELETED);
    RuleSet rules = known.parsed().rules();
    if (stamp.equals(known.stamp())
        && known.parsed().complete()
        && rules.rules <= Math.max(0, room)) {
      if (!hasSettled(known)) {
        return known;
      }
      if (rules.rules == 0 && !stamp.equals(DELETED)) {
        problems.add(name(path) + ": it has no rules now, so those it had are lifted");
      }
      return new Tracked(stamp, known.parsed(), null, known.readAt());
    }
    RuleSet earlier = known.earlier() == null ? rules : known.earlier();
    Parsed parsed;
    try {
      parsed = stamp.equals(DELETED) ? NO_FILE : read(path, rules, Math.max(0, room));
      neverRead.remove(path);
    } catch (IOException e) {
      parsed = new Parsed(rules, List.of(cannotRead(path, Messages.cause(e))), 0, false);
    }
    return new Tracked(
        stamp, parsed, parsed.rules().covers(earlier) ? null : earlier, nanoTime.getAsLong());
  }

  private Parsed read(Path path, RuleSet lastGood, int room) throws IOException {
    try (Reader text = TextFiles.openUnzipping(path, MAX_MEBIBYTES)) {
      if (lastGood.rules > 0 && Files.size(path) == 0) {
        throw new IOException(
            "it is empty, as after a failed download (to lift its rules, delete it or leave a # line in it)");
      }
      return ListParser.parse(name(path), text, room, maxRules < MAX_RULES);
    }
  }

  private boolean isDueAgain(Tracked file) {
    boolean failed = !file.parsed().complete() && file.parsed().badLines() == 0;
    return failed && nanoTime.getAsLong() - file.readAt() >= RETRY.toNanos();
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
