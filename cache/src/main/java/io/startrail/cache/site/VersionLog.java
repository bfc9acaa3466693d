package io.startrail.cache.site;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.startrail.cache.report.VersionReport;
import io.startrail.cache.run.CacheLog;
import io.startrail.cache.run.Loop;
import io.startrail.cache.site.follow.Target;
import io.startrail.cache.store.StateFiles;
import io.startrail.cache.text.Failures;
import io.startrail.common.Lru;
import io.startrail.names.ContentPath;
import io.startrail.names.Name;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The last few versions of each name that became ready. Its file has a line for each, newest first,
 * of fields between tabs: the name, the version, the time and the size. Only the operator reads
 * this log, so a line that is damaged is dropped.
 */
final class VersionLog {
  static final int MOST_VERSIONS = 10;
  private static final String FILE = "site-history";
  private static final int MOST_SITES = 512;
  private static final int MOST_LINE_BYTES = 1024;
  private static final int FIELDS = 4;

  private record Entry(ContentPath name, Target version, @Nullable Instant time, long size) {
    String toLine() {
      return name + "\t" + version + "\t" + Objects.toString(time, "") + "\t" + size + "\n";
    }
  }

  private final Loop loop;
  private final CacheLog log;
  private final StateFiles files;
  private final InstantSource clock;
  private final Map<ContentPath, List<Entry>> byName = new Lru<>(MOST_SITES);
  private boolean loaded;
  private boolean busy;
  private boolean dirty;

  VersionLog(Loop loop, CacheLog log, StateFiles files, InstantSource clock) {
    this.loop = loop;
    this.log = log;
    this.files = files;
    this.clock = clock;
  }

  boolean isLoaded() {
    return loaded;
  }

  void onReady(ContentPath name, Target version, long size) {
    add(new Entry(name, version, clock.instant(), size));
  }

  /** For the version that a site starts with, which may be older than this log. */
  void onRestored(ContentPath name, Target version) {
    add(new Entry(name, version, null, 0));
  }

  /** Newest first. How much of each is held has yet to be measured. */
  List<VersionReport> of(ContentPath name) {
    List<VersionReport> versions = new ArrayList<>();
    for (Entry entry : byName.getOrDefault(name, List.of())) {
      Target version = entry.version();
      versions.add(
          new VersionReport(
              version.root(),
              version.path(),
              entry.time(),
              entry.size(),
              null,
              "",
              versions.isEmpty(),
              VersionReport.Held.UNKNOWN));
    }
    return versions;
  }

  void tick() {
    if (!busy && !loaded) {
      busy = true;
      files.read(FILE, MOST_SITES * MOST_VERSIONS * MOST_LINE_BYTES, this::onRead);
    } else if (!busy) {
      save();
    }
  }

  /** After a failure, the next version brings another try. */
  void save() {
    if (!dirty) {
      return;
    }
    dirty = false;
    busy = true;
    List<Entry> all = byName.values().stream().flatMap(List::stream).toList();
    files.write(
        FILE,
        () -> all.stream().map(Entry::toLine).collect(joining()).getBytes(UTF_8),
        (unused, failure) -> {
          busy = false;
          if (failure != null) {
            log.info("the sites' history cannot be saved: " + Failures.describe(failure));
          }
        });
  }

  private void add(Entry entry) {
    List<Entry> earlier = byName.getOrDefault(entry.name(), List.of());
    if (entry.name().name() instanceof Name.Fixed
        || (!earlier.isEmpty() && earlier.get(0).version().equals(entry.version()))) {
      return;
    }
    Stream<Entry> others = earlier.stream().filter(old -> !old.version().equals(entry.version()));
    byName.put(
        entry.name(),
        Stream.concat(Stream.of(entry), others)
            .filter(each -> each.toLine().getBytes(UTF_8).length <= MOST_LINE_BYTES)
            .limit(MOST_VERSIONS)
            .toList());
    dirty = true;
    loop.tickBy(loop.now());
  }

  private void onRead(byte @Nullable [] bytes, @Nullable Throwable failure) {
    if (failure != null) {
      log.info("the sites' history cannot be read: " + Failures.describe(failure));
    }
    new String(bytes == null ? new byte[0] : bytes, UTF_8)
        .lines()
        .flatMap(line -> Stream.ofNullable(parse(line)))
        .forEach(
            entry ->
                byName.merge(
                    entry.name(),
                    List.of(entry),
                    (newer, older) ->
                        Stream.concat(newer.stream(), older.stream())
                            .limit(MOST_VERSIONS)
                            .toList()));
    loaded = true;
    busy = false;
    loop.tickBy(loop.now());
  }

  private static @Nullable Entry parse(String line) {
    String[] fields = line.split("\t", -1);
    try {
      Target version = fields.length == FIELDS ? Target.of(ContentPath.parse(fields[1])) : null;
      return version == null
          ? null
          : new Entry(
              ContentPath.parse(fields[0]),
              version,
              fields[2].isEmpty() ? null : Instant.parse(fields[2]),
              Long.parseLong(fields[3]));
    } catch (IllegalArgumentException | DateTimeException e) {
      return null;
    }
  }
}
